package dev.errand.admin;

import java.time.Duration;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * A snapshot of a queue's counts and settings.
 *
 * @param name its name
 * @param scheduled the number of runs that are due later
 * @param waiting the number of runs that wait for a limit, a dependency, a key or their steps
 * @param queued the number of runs that are ready for a worker
 * @param running the number of runs that workers hold
 * @param paused whether workers have stopped claiming from it
 * @param maxLength the {@link #length} at which it refuses new runs, if one is set
 * @param timeToLive how long after their due time its runs may still start, if that is set
 */
public record QueueInfo(
    String name,
    long scheduled,
    long waiting,
    long queued,
    long running,
    boolean paused,
    OptionalInt maxLength,
    Optional<Duration> timeToLive) {
  /** Returns the number of runs that are scheduled, waiting or queued. */
  public long length() {
    return scheduled + waiting + queued;
  }
}
