package dev.errand.spi;

import dev.errand.admin.HistoryQuery;
import dev.errand.admin.HistorySummary;
import java.util.List;
import java.util.Optional;

/**
 * Stores the history of one namespace: ended runs, kept for later queries. Any thread may call it.
 */
public interface ResultStore extends AutoCloseable {
  /**
   * Saves ended runs. A run that is already stored is replaced, unless the stored one ended later.
   *
   * @param runs at most 1,000, with distinct ids
   */
  void save(List<StoredRun> runs);

  /** Returns the run with this id, or empty if the history does not have it. */
  Optional<StoredRun> get(String id);

  /**
   * Returns up to {@code limit} matching runs, in descending order of the time that they ended and
   * then of id.
   *
   * @param before the position of the last run of the previous call, or {@link Position#END} to
   *     start
   */
  List<StoredRun> list(HistoryQuery query, Position before, int limit);

  /**
   * As {@link #list}, but may return fewer runs, and should stop once they total {@link
   * Portion#BYTES}. The result is empty only if no further run matches. The default returns at most
   * 16 runs.
   */
  default List<StoredRun> listSome(HistoryQuery query, Position before, int limit) {
    return list(query, before, Math.min(limit, 16));
  }

  /** Returns the counts and duration percentiles of the matching runs. */
  HistorySummary summarize(HistoryQuery query);

  /**
   * Deletes a bounded number of the runs that ended before a time.
   *
   * @param endedBefore the time, in epoch milliseconds
   * @return whether more such runs may remain
   */
  boolean prune(long endedBefore);

  /**
   * Deletes these runs if they are stored. The engine calls it when dead letters are purged. The
   * default does nothing, so such runs stay until they are pruned.
   *
   * @param ids at most 1,000
   */
  default void delete(List<String> ids) {}

  /** Disconnects. Stored runs stay. */
  @Override
  void close();

  /**
   * A position in the order of the history.
   *
   * @param endedAt when the run ended, in epoch milliseconds
   * @param id the id of the run
   */
  record Position(long endedAt, String id) {
    /** The position later than every run, from which a list starts. */
    public static final Position END = new Position(Long.MAX_VALUE, "");
  }
}
