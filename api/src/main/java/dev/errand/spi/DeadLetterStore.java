package dev.errand.spi;

import java.util.List;

/**
 * Lists, replays and purges dead letters, the runs that have failed. They are ordered by the time
 * that they ended, and then by id.
 */
public interface DeadLetterStore {
  /** Returns the number of dead letters. */
  long count();

  /**
   * Returns the positions of the next dead letters, in order.
   *
   * @param after the last position of the previous call, or {@link Position#START}
   * @param limit the maximum number to return, at most 1,000
   */
  List<Position> list(Position after, int limit);

  /**
   * Replays dead letters. Each becomes due now, with its counts of attempts and lost workers reset
   * to zero. Its errors are kept.
   *
   * @param ids at most 1,000
   * @return the result for each id, in order
   */
  List<Change> replay(List<String> ids);

  /**
   * Deletes dead letters. A run's key is deleted too, if the run is the newest with that key.
   *
   * @param ids at most 1,000
   * @return the result for each id, in order
   */
  List<Change> purge(List<String> ids);

  /**
   * A position in the order of dead letters.
   *
   * @param endedAt when the run ended, in epoch milliseconds
   * @param id the id of the run
   */
  record Position(long endedAt, String id) {
    /** The position before every run. */
    public static final Position START = new Position(0, "");
  }
}
