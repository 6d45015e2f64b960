package dev.errand.admin;

import dev.errand.ErrandException;
import dev.errand.RunStatus;
import java.util.Optional;

/** The failed runs, each kept with its payload and errors until it is replayed or purged. */
public interface DeadLetters {
  /** How many there are. */
  long count();

  /** The first page, oldest first, of at most {@code size} runs, from 1 to 1,000. */
  Page<RunStatus> list(int size);

  /** The page at a cursor from {@link Page#next}. Replays and purges do not disturb a cursor. */
  Page<RunStatus> list(int size, String cursor);

  /** The dead letter with this id. */
  Optional<RunStatus> get(String id);

  /**
   * Reopens the same run for one further outcome, with all of its attempts.
   *
   * @return false if it is not a dead letter
   * @throws ErrandException if another run holds its key, or it is a step that its workflow has
   *     gone on without
   */
  boolean replay(String id);

  /**
   * Replays those that are dead letters now, but for any that {@link #replay} refuses.
   *
   * @return how many were replayed
   */
  long replayAll();

  /**
   * Deletes a dead letter, with its payload, errors and key, also from the history.
   *
   * @return false if it is not a dead letter
   */
  boolean purge(String id);

  /**
   * Purges those that are dead letters now.
   *
   * @return how many were purged
   */
  long purgeAll();
}
