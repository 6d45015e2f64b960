package dev.errand.cli.internal.runs;

import static java.util.Objects.requireNonNullElse;

import dev.errand.internal.Durations;
import java.time.Duration;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** How long a command waits, as a picocli mixin. */
public final class Deadline {
  @Option(
      names = "--timeout",
      paramLabel = "DURATION",
      description = "Stops waiting after this long; the work goes on. Default: never.")
  private @Nullable Duration limit;

  private long startedAt;

  /** Whether a timeout was given. */
  public boolean isGiven() {
    return limit != null;
  }

  /** Starts the countdown. */
  public void start() {
    startedAt = System.nanoTime();
  }

  /** The time that is left, which may be zero. */
  public Duration left() {
    Duration left =
        limit == null ? Duration.ofDays(36_500) : limit.minusNanos(System.nanoTime() - startedAt);
    return left.isNegative() ? Duration.ZERO : left;
  }

  /** The exception that ends the command, where the subject is what has not happened. */
  public TimeoutException passed(String subject) {
    return new TimeoutException(
        subject + " within " + Durations.show(requireNonNullElse(limit, Duration.ZERO)) + ".");
  }
}
