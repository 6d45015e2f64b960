package dev.errand;

import java.time.Duration;

/** Chooses how long a run waits between attempts. See {@link Task#withBackoff}. */
@FunctionalInterface
public interface Backoff {
  /**
   * The delay before the next attempt. If this throws, or gives null or a negative delay, the
   * worker logs that and takes the delay of the retry policy.
   *
   * @param attempt the attempt that failed, counted from 1
   * @param failure what it threw, or the cause of a JDK wrapper such as {@code CompletionException}
   */
  Duration delayAfter(int attempt, Throwable failure);
}
