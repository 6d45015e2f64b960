package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** How {@link Errand#scatter} spreads calls over time. Immutable. */
public final class Scatter {
  private final Duration period;
  private final @Nullable Instant start;
  private final Duration jitter;

  private Scatter(Duration period, @Nullable Instant start, Duration jitter) {
    this.period = period;
    this.start = start;
    this.jitter = jitter;
  }

  /**
   * Spreads the calls evenly over a period. For example, four calls over an hour are due after 0,
   * 15, 30 and 45 minutes.
   *
   * @throws IllegalArgumentException if the period is negative
   */
  public static Scatter over(Duration period) {
    return new Scatter(Checks.notNegative("period", period), null, Duration.ZERO);
  }

  /** Begins the period at this time. By default it begins when the backend accepts the calls. */
  public Scatter from(Instant time) {
    return new Scatter(period, requireNonNull(time, "start"), jitter);
  }

  /** Delays each call further, at random, by up to this much. The default is zero. */
  public Scatter jitter(Duration most) {
    return new Scatter(period, start, Checks.notNegative("jitter", most));
  }

  <R> List<Call<? extends R>> spread(List<? extends Call<? extends R>> calls) {
    List<Call<? extends R>> spread = new ArrayList<>(calls.size());
    for (Call<? extends R> call : calls) {
      Duration offset =
          period
              .multipliedBy(spread.size())
              .dividedBy(calls.size())
              .plusMillis(ThreadLocalRandom.current().nextLong(jitter.toMillis() + 1));
      spread.add(start == null ? call.after(offset) : call.at(start.plus(offset)));
    }
    return spread;
  }
}
