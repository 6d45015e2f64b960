package dev.errand.admin;

import dev.errand.Disposition;
import dev.errand.FailureReason;
import java.util.List;

/**
 * Manages the strikes of a namespace, which block matching runs without a deploy. A change applies
 * at once to this client and its workers, and within a second to all others.
 *
 * <p>A call that matches a strike is {@link Disposition#STRUCK}, and is not stored. A run that was
 * accepted earlier becomes a dead letter, as {@link FailureReason#STRUCK}, when a worker claims it.
 * An attempt that has already started continues.
 */
public interface Strikes {
  /**
   * Puts a strike in force, until {@link #restore} ends it.
   *
   * @return false if it was in force already
   */
  boolean strike(Strike strike);

  /**
   * Ends the strike that equals this one. Its dead letters stay until they are {@linkplain
   * DeadLetters#replay replayed}.
   *
   * @return false if it was not in force
   */
  boolean restore(Strike strike);

  /**
   * Returns the strikes in force: first those on any task, and then the others in order of task
   * name.
   */
  List<Strike> list();
}
