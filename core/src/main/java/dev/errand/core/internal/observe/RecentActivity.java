package dev.errand.core.internal.observe;

import dev.errand.RunEvent;
import dev.errand.admin.Activity;
import dev.errand.core.internal.platform.Ids;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongSupplier;

/**
 * Counts a client's last three minutes of work in time slices. Heartbeats carry the slices, so any
 * process can chart the whole namespace, and nothing stored outlives a worker.
 */
final class RecentActivity {
  private static final long SLICE_MILLIS = Activity.SLICE.toMillis();
  private static final int SLICES = 36;

  private final String client = Ids.next();
  private final LongSupplier clock;
  private final Deque<Slice> slices = new ArrayDeque<>();
  private volatile Slice current = new Slice(Long.MIN_VALUE);

  RecentActivity(LongSupplier clock) {
    this.clock = clock;
  }

  void count(RunEvent.Kind kind) {
    switch (kind) {
      case SUCCEEDED -> currentSlice().succeeded.incrementAndGet();
      case FAILED -> currentSlice().failed.incrementAndGet();
      case RETRYING -> currentSlice().retried.incrementAndGet();
      default -> {}
    }
  }

  void started(double lateSeconds) {
    currentSlice().lateness.add(lateSeconds);
  }

  void returned(double seconds) {
    currentSlice().duration.add(seconds);
  }

  Activity read() {
    long now = clock.getAsLong();
    List<Slice> kept;
    synchronized (slices) {
      kept = List.copyOf(slices);
    }
    return new Activity(
        client,
        Instant.ofEpochMilli(now),
        kept.stream()
            .filter(slice -> slice.start > now - SLICES * SLICE_MILLIS)
            .map(Slice::read)
            .toList());
  }

  /**
   * Returns the slice for the current time. If the clock was set back, that is the newest slice
   * until the clock catches up.
   */
  private Slice currentSlice() {
    long start = Math.floorDiv(clock.getAsLong(), SLICE_MILLIS) * SLICE_MILLIS;
    if (start > current.start) {
      synchronized (slices) {
        if (start > current.start) {
          current = new Slice(start);
          slices.addLast(current);
          if (slices.size() > SLICES) {
            slices.removeFirst();
          }
        }
      }
    }
    return current;
  }

  private static final class Slice {
    final long start;
    final AtomicLong succeeded = new AtomicLong();
    final AtomicLong failed = new AtomicLong();
    final AtomicLong retried = new AtomicLong();
    final LatencyHistogram duration = new LatencyHistogram();
    final LatencyHistogram lateness = new LatencyHistogram();

    Slice(long start) {
      this.start = start;
    }

    Activity.Slice read() {
      return new Activity.Slice(
          Instant.ofEpochMilli(start),
          succeeded.get(),
          failed.get(),
          retried.get(),
          duration.used(),
          lateness.used());
    }
  }
}
