package dev.errand.testkit;

import static java.util.Objects.requireNonNull;

import dev.errand.Subscription;
import dev.errand.internal.Checks;
import dev.errand.spi.TimeSource;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A clock that stands still until it is moved. Moving it runs the timers on the way, in order, but
 * does not wait for the work that they start. Safe to share between threads.
 */
public final class VirtualClock implements TimeSource {
  private final NavigableSet<Timer> timers =
      new TreeSet<>(Comparator.comparing(Timer::time).thenComparingLong(Timer::number));
  private volatile Instant now;
  private long count;

  private VirtualClock(Instant start) {
    this.now = requireNonNull(start, "start");
  }

  /** Creates a clock that starts at this time. */
  public static VirtualClock startingAt(Instant start) {
    return new VirtualClock(start);
  }

  @Override
  public Instant instant() {
    return now;
  }

  @Override
  public Subscription schedule(Instant time, Runnable action) {
    requireNonNull(action, "action");
    synchronized (timers) {
      if (time.isAfter(now)) {
        Timer timer = new Timer(time, count++, action);
        timers.add(timer);
        return () -> cancel(timer);
      }
    }
    action.run();
    return () -> {};
  }

  /** When the first timer is due, if there is one. */
  public Optional<Instant> nextTimer() {
    synchronized (timers) {
      return timers.isEmpty() ? Optional.empty() : Optional.of(timers.first().time);
    }
  }

  /** Moves the clock on by this much. */
  public void advance(Duration period) {
    advanceTo(now.plus(Checks.notNegative("period", period)));
  }

  /**
   * Moves the clock on to this time. Each timer runs on this thread, with the clock at its time.
   *
   * @throws IllegalArgumentException if the time has passed
   */
  public void advanceTo(Instant time) {
    if (time.isBefore(now)) {
      throw new IllegalArgumentException(
          "The clock is at " + now + ", and cannot go back to " + time + ".");
    }
    for (Timer timer = stepTowards(time); timer != null; timer = stepTowards(time)) {
      timer.action.run();
    }
  }

  @Override
  public String toString() {
    return "VirtualClock[" + now + "]";
  }

  private @Nullable Timer stepTowards(Instant time) {
    synchronized (timers) {
      Timer due = timers.isEmpty() || timers.first().time.isAfter(time) ? null : timers.pollFirst();
      Instant next = due == null ? time : due.time;
      now = next.isAfter(now) ? next : now;
      return due;
    }
  }

  private void cancel(Timer timer) {
    synchronized (timers) {
      timers.remove(timer);
    }
  }

  private record Timer(Instant time, long number, Runnable action) {}
}
