package dev.errand;

import dev.errand.internal.Checks;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A retry policy: how many attempts a run gets, and the delays between them. Immutable: each option
 * returns a new policy.
 *
 * <p>The default is 4 attempts, 2, 4 and 8 seconds apart. {@link Task#withRetryOn} chooses which
 * exceptions are retried.
 */
public final class Retry {
  private static final int DEFAULT_ATTEMPTS = 4;

  private final Duration first;
  private final Duration longest;
  private final int attempts;
  private final double jitter;

  private Retry(Duration first, Duration longest, int attempts, double jitter) {
    this.first = first;
    this.longest = longest;
    this.attempts = attempts;
    this.jitter = jitter;
  }

  /** Returns a policy of one attempt, with no retry. */
  public static Retry none() {
    return fixed(Duration.ZERO).attempts(1);
  }

  /**
   * Returns a policy of 4 attempts, with the same delay between them. Change the number with {@link
   * #attempts}.
   *
   * @throws IllegalArgumentException if the delay is negative
   */
  public static Retry fixed(Duration delay) {
    Duration checked = Checks.notNegative("retry delay", delay);
    return new Retry(checked, checked, DEFAULT_ATTEMPTS, 0);
  }

  /**
   * Returns a policy of 4 attempts, with a delay that starts at {@code first} and doubles up to
   * {@code longest}. Change the number with {@link #attempts}.
   *
   * @throws IllegalArgumentException if {@code first} is not positive, or {@code longest} is
   *     shorter than it
   */
  public static Retry exponential(Duration first, Duration longest) {
    Duration from = Checks.positive("first retry delay", first);
    Duration to = Checks.positive("longest retry delay", longest);
    if (to.compareTo(from) < 0) {
      throw new IllegalArgumentException(
          "The longest retry delay, " + longest + ", is shorter than the first, " + first + ".");
    }
    return new Retry(from, to, DEFAULT_ATTEMPTS, 0);
  }

  /**
   * Sets the number of attempts, including the first.
   *
   * @throws IllegalArgumentException if the number is below 1
   */
  public Retry attempts(int count) {
    return new Retry(first, longest, Checks.atLeastOne("number of attempts", count), jitter);
  }

  /**
   * Removes the limit on the number of attempts. An exception that is not retryable still fails the
   * run.
   */
  public Retry forever() {
    return attempts(Integer.MAX_VALUE);
  }

  /**
   * Varies each delay at random by up to this fraction, in either direction. With 0.1, a delay of
   * 10 seconds becomes 9 to 11. The default is 0.
   *
   * @throws IllegalArgumentException if the fraction is not from 0 to 1
   */
  public Retry jitter(double fraction) {
    if (!(fraction >= 0 && fraction <= 1)) {
      throw new IllegalArgumentException("The jitter is " + fraction + ". It must be 0 to 1.");
    }
    return new Retry(first, longest, attempts, fraction);
  }

  /** Returns the number of attempts, which is {@link Integer#MAX_VALUE} after {@link #forever}. */
  public int maxAttempts() {
    return attempts;
  }

  /** Returns the delay after the first attempt, before jitter. */
  public Duration firstDelay() {
    return first;
  }

  /** Returns the delay at which doubling stops, before jitter. */
  public Duration longestDelay() {
    return longest;
  }

  /** Returns the fraction given to {@link #jitter}, or 0. */
  public double jitterFraction() {
    return jitter;
  }

  /**
   * Returns the delay after an attempt, with new random jitter on each call.
   *
   * @param attempt the attempt that failed, counted from 1
   * @throws IllegalArgumentException if the attempt is below 1
   */
  public Duration delayAfter(int attempt) {
    Checks.atLeastOne("attempt", attempt);
    Duration delay = first;
    for (int i = 1; i < attempt && delay.compareTo(longest) < 0; i++) {
      delay = delay.multipliedBy(2);
    }
    if (delay.compareTo(longest) > 0) {
      delay = longest;
    }
    double shift = jitter * ThreadLocalRandom.current().nextDouble(-1, 1);
    return delay.plusMillis((long) (delay.toMillis() * shift));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof Retry that
        && first.equals(that.first)
        && longest.equals(that.longest)
        && attempts == that.attempts
        && Double.compare(jitter, that.jitter) == 0;
  }

  @Override
  public int hashCode() {
    return Objects.hash(first, longest, attempts, jitter);
  }

  @Override
  public String toString() {
    return "Retry[attempts=%s, first=%s, longest=%s, jitter=%s]"
        .formatted(attempts == Integer.MAX_VALUE ? "forever" : attempts, first, longest, jitter);
  }
}
