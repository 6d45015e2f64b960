package dev.errand;

import dev.errand.internal.Checks;

/**
 * The priority of a run, which decides which of a queue's due runs starts first. It does not order
 * runs across queues.
 *
 * @param level 0 to 9; the higher goes first
 */
public record Priority(int level) {
  /** Level 2. */
  public static final Priority LOW = new Priority(2);

  /** Level 5, the default. */
  public static final Priority NORMAL = new Priority(5);

  /** Level 7. */
  public static final Priority HIGH = new Priority(7);

  /** Level 9. */
  public static final Priority CRITICAL = new Priority(9);

  /** Rejects a level outside of 0 to 9. */
  public Priority {
    Checks.between("priority", level, 0, 9);
  }

  /**
   * Returns the priority with this level.
   *
   * @throws IllegalArgumentException if the level is not from 0 to 9
   */
  public static Priority of(int level) {
    return new Priority(level);
  }
}
