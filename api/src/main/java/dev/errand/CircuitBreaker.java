package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A limit that holds a task's runs back after repeated failures, without using their attempts.
 * After a pause, one run starts as a probe. If the probe succeeds the others may start, and if it
 * fails another pause begins. Immutable.
 *
 * @param <P> the type of the payload
 */
public final class CircuitBreaker<P> implements Limit<P> {
  private final int failures;
  private final Duration pause;
  private final @Nullable Function<? super P, ?> splitter;

  private CircuitBreaker(int failures, Duration pause, @Nullable Function<? super P, ?> splitter) {
    this.failures = failures;
    this.pause = pause;
    this.splitter = splitter;
  }

  /**
   * Creates a breaker that opens after this many failed attempts in a row. It forgets its failures
   * once it has been unused for a day after the pause.
   *
   * @param pause the time from a failure to the next probe
   * @throws IllegalArgumentException if {@code failures} is below 1, or the pause is not positive
   */
  public static CircuitBreaker<Object> of(int failures, Duration pause) {
    return new CircuitBreaker<>(
        Checks.atLeastOne("number of failures", failures), Checks.positive("pause", pause), null);
  }

  /**
   * Keeps a separate breaker for each value that the function returns for a payload, such as a
   * host. {@link Limit} lists the allowed types.
   */
  public <T> CircuitBreaker<T> per(Function<? super T, ?> value) {
    return new CircuitBreaker<>(failures, pause, requireNonNull(value, "value"));
  }

  /** Returns the number of failures in a row that opens the breaker. */
  public int failures() {
    return failures;
  }

  /** Returns the time from a failure to the next probe. */
  public Duration pause() {
    return pause;
  }

  @Override
  public Optional<Function<? super P, ?>> splitter() {
    return Optional.ofNullable(splitter);
  }
}
