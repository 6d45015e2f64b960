package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A limit that accepts one call, and drops the calls that follow within a period. Those are {@link
 * Disposition#DROPPED}. Immutable.
 *
 * @param <P> the type of the payload
 */
public final class Cooldown<P> implements Limit<P> {
  private final Duration period;
  private final @Nullable Function<? super P, ?> splitter;

  private Cooldown(Duration period, @Nullable Function<? super P, ?> splitter) {
    this.period = period;
    this.splitter = splitter;
  }

  /**
   * Creates a cooldown whose period starts at each accepted call.
   *
   * @throws IllegalArgumentException if the period is not positive
   */
  public static Cooldown<Object> of(Duration period) {
    return new Cooldown<>(Checks.positive("cooldown period", period), null);
  }

  /**
   * Keeps a separate cooldown for each value that the function returns for a payload, such as a
   * user. {@link Limit} lists the allowed types.
   */
  public <T> Cooldown<T> per(Function<? super T, ?> value) {
    return new Cooldown<>(period, requireNonNull(value, "value"));
  }

  /** Returns how long calls are dropped after an accepted one. */
  public Duration period() {
    return period;
  }

  @Override
  public Optional<Function<? super P, ?>> splitter() {
    return Optional.ofNullable(splitter);
  }
}
