package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Bounds how often attempts start, with a bucket of permits that starts full. Immutable.
 *
 * @param <P> the payload
 */
public final class RateLimit<P> implements Limit<P> {
  /** Whose runs draw from one bucket. Tasks share it only if they declare the same limit. */
  public enum Sharing {
    /** Those of one task. */
    TASK,
    /** Those in one queue. */
    QUEUE,
    /** Those in the namespace. */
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

  /** Refills this many permits in each period, evenly. Each attempt takes one, or waits. */
  public static RateLimit<Object> of(int permits, Duration period) {
    Checks.atLeastOne("number of permits", permits);
    return new RateLimit<>(
        permits, Checks.positive("rate period", period), permits, Sharing.TASK, false, null);
  }

  /** Sets how many permits the bucket holds. The default is the permits of one period. */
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
   * Takes the permit when a call is submitted, and makes one that finds none {@link
   * Disposition#DROPPED}. Retries take no permit.
   */
  public RateLimit<P> dropping() {
    return new RateLimit<>(permits, period, burst, sharing, true, splitter);
  }

  /** Keeps a bucket for each value that the function gives. */
  public <T> RateLimit<T> per(Function<? super T, ?> value) {
    return new RateLimit<>(
        permits, period, burst, sharing, dropping, requireNonNull(value, "value"));
  }

  /** The permits added in each period. */
  public int permits() {
    return permits;
  }

  /** The period. */
  public Duration period() {
    return period;
  }

  /** The permits that the bucket holds. */
  public int burst() {
    return burst;
  }

  /** Whose runs draw from one bucket. */
  public Sharing sharing() {
    return sharing;
  }

  /** Whether {@link #dropping} was called. */
  public boolean isDropping() {
    return dropping;
  }

  @Override
  public Optional<Function<? super P, ?>> splitter() {
    return Optional.ofNullable(splitter);
  }
}
