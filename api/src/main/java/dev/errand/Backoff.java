package dev.errand;

import java.time.Duration;

/** Chooses how long a run waits between attempts. See {@link Task#withBackoff}. */
@FunctionalInterface
public interface Backoff {
  /**
   * Returns the delay before the next attempt. If this throws, or returns null or a negative delay,
   * the worker logs a warning and uses the delay of the retry policy.
   *
   * @param attempt the attempt that failed, counted from 1
   * @param failure what the attempt threw; for a JDK wrapper such as {@code CompletionException},
   *     its cause
   */
  Duration delayAfter(int attempt, Throwable failure);
}
