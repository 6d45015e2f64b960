package dev.errand.spi;

import dev.errand.admin.HistoryQuery;
import dev.errand.admin.HistorySummary;
import java.util.List;
import java.util.Optional;

/** Keeps the ended runs of one namespace for later queries. Any thread may call it. */
public interface ResultStore extends AutoCloseable {
  /**
   * Stores ended runs, at most 1,000 with distinct ids. One that is stored already is replaced,
   * unless the stored one ended later.
   */
  void save(List<StoredRun> runs);

  /** The run with this id. */
  Optional<StoredRun> get(String id);

  /**
   * Up to {@code limit} matching runs that come before a position, in falling order of the time
   * that they ended and then of id.
   */
  List<StoredRun> list(HistoryQuery query, Position before, int limit);

  /**
   * As {@link #list}, but it may stop early, and should once the runs have {@link Portion#BYTES}.
   * It is empty only if no run matches. The default gives 16 runs at most.
   */
  default List<StoredRun> listSome(HistoryQuery query, Position before, int limit) {
    return list(query, before, Math.min(limit, 16));
  }

  /** The matching runs, in numbers. */
  HistorySummary summarize(HistoryQuery query);

  /**
   * Deletes a bounded number of the runs that ended before a time, and says if others may be left.
   */
  boolean prune(long endedBefore);

  /**
   * Deletes those of these runs that are stored, as when a dead letter is purged. The default does
   * nothing, so they stay until they are pruned.
   *
   * @param ids at most 1,000
   */
  default void delete(List<String> ids) {}

  /** Disconnects. Stored runs stay. */
  @Override
  void close();

  /**
   * A place in the order.
   *
   * @param endedAt when the run ended
   * @param id its id
   */
  record Position(long endedAt, String id) {
    /** After every run. */
    public static final Position END = new Position(Long.MAX_VALUE, "");
  }
}
