package dev.errand.spi;

import dev.errand.CancelReason;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Accepts, reads and cancels runs. */
public interface RunStore {
  /**
   * Offers runs, each as if alone and in order. The list may have any length, and need not be
   * stored atomically. A run whose id is stored already is accepted, and changes nothing.
   *
   * @return a receipt for each run in order; if a queue is full, only for the runs before the first
   *     that it refused, and none after that one is stored
   */
  List<Receipt> submit(List<NewRun> runs);

  /** The runs with these ids, in their order, leaving out those that are gone. */
  List<StoredRun> read(List<String> ids, Detail detail);

  /**
   * As {@link #read}, but bounded in bytes. The default reads 16 runs at a time.
   *
   * @param ids at most 1,000
   * @param parts the large parts that are needed; the others may be left empty
   */
  default Portion<StoredRun> readSome(List<String> ids, Set<Part> parts) {
    List<String> first = ids.subList(0, Math.min(ids.size(), 16));
    List<StoredRun> runs = read(first, parts.isEmpty() ? Detail.OUTCOME : Detail.FULL);
    long bytes = 0;
    for (int count = 1; count < runs.size(); count++) {
      StoredRun last = runs.get(count - 1);
      bytes += last.size();
      if (bytes >= Portion.BYTES) {
        return new Portion<>(List.copyOf(runs.subList(0, count)), first.indexOf(last.id()) + 1);
      }
    }
    return new Portion<>(runs, first.size());
  }

  /** The id of the newest retained run of the task with this key. */
  Optional<String> find(String task, String key);

  /**
   * Ends a run as {@link CancelReason#REQUESTED}. An attempt that is executing keeps its key and
   * its limits until it is settled or its lease expires.
   */
  Change cancel(String id);

  /** How much of a run to read. */
  enum Detail {
    /** The options, payload, progress and all errors but the last may be left empty. */
    OUTCOME,
    /** Everything. */
    FULL
  }

  /** A part of a run that can be large. Later releases may add parts. */
  enum Part {
    /** The options and the payload. */
    CALL,
    /** The result. */
    RESULT,
    /** The errors. */
    ERRORS,
    /** The progress. */
    PROGRESS
  }
}
