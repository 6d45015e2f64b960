package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A limit on how often attempts start, across all workers. It is a token bucket that starts full:
 * each attempt takes a permit, or waits for one. Immutable.
 *
 * @param <P> the type of the payload
 */
public final class RateLimit<P> implements Limit<P> {
  /**
   * Which runs share one bucket. Different tasks share a bucket only if they declare the same
   * limit.
   */
  public enum Sharing {
    /** The runs of one task. This is the default. */
    TASK,
    /** The runs in one queue. */
    QUEUE,
    /** All runs in the namespace. */
    NAMESPACE
  }

  private final int permits;
  private final Duration period;
  private final int burst;
  private final Sharing sharing;
  private final boolean dropping;
  private final @Nullable Function<? super P, ?> splitter;

  private RateLimit(
      int permits,
      Duration period,
      int burst,
      Sharing sharing,
      boolean dropping,
      @Nullable Function<? super P, ?> splitter) {
    this.permits = permits;
    this.period = period;
    this.burst = burst;
    this.sharing = sharing;
    this.dropping = dropping;
    this.splitter = splitter;
  }

  /**
   * Creates a limit of this many permits in each period. Permits are added evenly: 60 a minute is
   * one each second.
   *
   * @throws IllegalArgumentException if {@code permits} is below 1, or the period is not positive
   */
  public static RateLimit<Object> of(int permits, Duration period) {
    Checks.atLeastOne("number of permits", permits);
    return new RateLimit<>(
        permits, Checks.positive("rate period", period), permits, Sharing.TASK, false, null);
  }

  /**
   * Sets how many permits the bucket holds, and so how many attempts can start together after an
   * idle time. The default is the permits of one period.
   *
   * @throws IllegalArgumentException if the capacity is below 1
   */
  public RateLimit<P> burst(int capacity) {
    return new RateLimit<>(
        permits, period, Checks.atLeastOne("burst", capacity), sharing, dropping, splitter);
  }

  /** Shares the bucket with the tasks in the same queue that declare the same limit. */
  public RateLimit<P> acrossQueue() {
    return new RateLimit<>(permits, period, burst, Sharing.QUEUE, dropping, splitter);
  }

  /** Shares the bucket with all tasks that declare the same limit. */
  public RateLimit<P> acrossNamespace() {
    return new RateLimit<>(permits, period, burst, Sharing.NAMESPACE, dropping, splitter);
  }

  /**
   * Drops the calls over the limit instead of delaying them. The permit is taken when a call is
   * submitted, and a call that finds none is {@link Disposition#DROPPED}. Retries take no permit.
   */
  public RateLimit<P> dropping() {
    return new RateLimit<>(permits, period, burst, sharing, true, splitter);
  }

  /**
   * Keeps a separate bucket for each value that the function returns for a payload, such as a
   * tenant. {@link Limit} lists the allowed types.
   */
  public <T> RateLimit<T> per(Function<? super T, ?> value) {
    return new RateLimit<>(
        permits, period, burst, sharing, dropping, requireNonNull(value, "value"));
  }

  /** Returns the number of permits added in each period. */
  public int permits() {
    return permits;
  }

  /** Returns the period in which {@link #permits} are added. */
  public Duration period() {
    return period;
  }

  /** Returns the number of permits that the bucket holds. */
  public int burst() {
    return burst;
  }

  /** Returns which runs share one bucket. */
  public Sharing sharing() {
    return sharing;
  }

  /** Returns whether {@link #dropping} was called. */
  public boolean isDropping() {
    return dropping;
  }

  @Override
  public Optional<Function<? super P, ?>> splitter() {
    return Optional.ofNullable(splitter);
  }
}
