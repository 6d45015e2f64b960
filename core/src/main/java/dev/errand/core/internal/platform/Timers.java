package dev.errand.core.internal.platform;

import dev.errand.Subscription;
import dev.errand.spi.TimeSource;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Future;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Runs quick actions after a delay, in real time or by a {@link TimeSource}. */
public final class Timers implements AutoCloseable {
  /** Longer delays are cut to this, which a count of nanoseconds can hold. */
  private static final long MAX_DELAY_MILLIS = Duration.ofDays(36_500).toMillis();

  private final @Nullable TimeSource time;
  private final ScheduledThreadPoolExecutor executor =
      new ScheduledThreadPoolExecutor(1, Threads.daemons("errand-timer"));

  public Timers(@Nullable TimeSource time) {
    this.time = time;
    executor.setRemoveOnCancelPolicy(true);
    executor.setRejectedExecutionHandler(new ThreadPoolExecutor.DiscardPolicy());
  }

  /** Milliseconds from an arbitrary start. */
  public long ticks() {
    return time == null ? Math.floorDiv(System.nanoTime(), 1_000_000) : time.millis();
  }

  /** Epoch milliseconds by this process's clock, which can differ from the backend's. */
  public long wallClock() {
    return time == null ? System.currentTimeMillis() : time.millis();
  }

  /** Runs the action when {@link #ticks} reaches this. */
  public Subscription at(long ticks, Runnable action) {
    if (time != null) {
      return time.schedule(Instant.ofEpochMilli(ticks), action);
    }
    Future<?> timer =
        executor.schedule(
            action, Math.min(ticks - ticks(), MAX_DELAY_MILLIS), TimeUnit.MILLISECONDS);
    return () -> timer.cancel(false);
  }

  /**
   * Converts a time by the backend's clock to {@link #ticks}.
   *
   * @param now the backend's current time
   */
  public long ticksAt(long backendTime, long now) {
    return time == null ? ticks() + backendTime - now : backendTime;
  }

  @Override
  public void close() {
    executor.shutdownNow();
  }

  /** Converts to milliseconds, rounding up so that a positive period never becomes zero. */
  public static long millis(Duration period) {
    return period.plusNanos(999_999).toMillis();
  }

  public static long nanos(Duration period) {
    return period.compareTo(Duration.ofMillis(MAX_DELAY_MILLIS)) > 0
        ? MAX_DELAY_MILLIS * 1_000_000
        : period.toNanos();
  }
}
