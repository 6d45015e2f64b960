package dev.errand.spi;

import dev.errand.CancelReason;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Accepts, reads and cancels runs. */
public interface RunStore {
  /**
   * Submits runs in order, each as if it were submitted alone. The list may have any length, and
   * need not be stored atomically. A run whose id is already stored counts as accepted and changes
   * nothing, so a request can safely be sent twice.
   *
   * @return a receipt for each run, in order. If a full queue refuses a run, there are receipts
   *     only for the runs before it, and neither that run nor any later one is stored.
   */
  List<Receipt> submit(List<NewRun> runs);

  /** Returns the runs with these ids, in the same order. Runs that do not exist are left out. */
  List<StoredRun> read(List<String> ids, Detail detail);

  /**
   * As {@link #read}, but up to the byte limit of a {@link Portion}. The default reads at most 16
   * runs for each call.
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

  /** Returns the id of the task's newest retained run with this key, or empty if there is none. */
  Optional<String> find(String task, String key);

  /**
   * Cancels a run with the reason {@link CancelReason#REQUESTED}. If an attempt is executing, it
   * keeps the run's key and gates until it is settled or its lease expires.
   *
   * @return {@link Change#DONE}; {@link Change#WRONG_STATE} if the run had ended; or {@link
   *     Change#GONE} if it does not exist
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
