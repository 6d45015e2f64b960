package dev.errand.admin;

import dev.errand.ErrandException;
import dev.errand.RunStatus;
import java.util.Optional;

/**
 * Lists, replays and purges dead letters. A dead letter is a failed run, kept with its payload and
 * errors until it is replayed or purged, or the dead letter retention passes if one is set.
 */
public interface DeadLetters {
  /** Returns the number of dead letters. */
  long count();

  /**
   * Returns the first page of dead letters, oldest first.
   *
   * @param size the maximum number of runs, from 1 to 1,000
   * @throws IllegalArgumentException if the size is out of range
   */
  Page<RunStatus> list(int size);

  /**
   * Returns a further page. A cursor stays valid when dead letters are replayed or purged.
   *
   * @param cursor the {@link Page#next} of the previous page
   * @throws IllegalArgumentException if the size is out of range, or the cursor is malformed
   */
  Page<RunStatus> list(int size, String cursor);

  /** Returns the dead letter with this id, or empty if there is none. */
  Optional<RunStatus> get(String id);

  /**
   * Runs a dead letter again, under the same id and with its full number of attempts.
   *
   * @return false if the run is not a dead letter
   * @throws ErrandException if another run holds its key, or it is a step that its workflow no
   *     longer needs
   */
  boolean replay(String id);

  /**
   * Replays every current dead letter, except those for which {@link #replay} would throw.
   *
   * @return how many were replayed
   */
  long replayAll();

  /**
   * Deletes a dead letter with its payload, errors and key, and removes it from the history.
   *
   * @return false if the run is not a dead letter
   */
  boolean purge(String id);

  /**
   * Purges every current dead letter.
   *
   * @return how many were purged
   */
  long purgeAll();
}
