package dev.errand;

import dev.errand.internal.Checks;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * Thrown by a handler to fail the attempt and choose the delay before the next. The attempt counts,
 * so after the last one the run becomes a dead letter.
 */
public final class RetryAfterException extends ErrandException {
  private static final long serialVersionUID = 1L;

  /** How long until the next attempt. */
  private final Duration delay;

  /**
   * Creates an exception that asks for the next attempt after the delay.
   *
   * @throws IllegalArgumentException if the delay is negative
   */
  public RetryAfterException(Duration delay, String message) {
    this(delay, message, null);
  }

  /**
   * Creates an exception with a cause, which asks for the next attempt after the delay.
   *
   * @throws IllegalArgumentException if the delay is negative
   */
  public RetryAfterException(Duration delay, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.delay = Checks.notNegative("retry delay", delay);
  }

  /** Returns the delay before the next attempt. */
  public Duration delay() {
    return delay;
  }
}
