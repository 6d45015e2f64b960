package dev.errand.core.internal.worker;

import dev.errand.spi.Exchange;

/** Decides how many runs a worker claims. Only the worker's own thread uses it. */
final class ClaimSizer {
  /** Runs are claimed ahead only if they can be expected to start within this time. */
  private static final long AHEAD_NANOS = 20_000_000;

  private static final long MOST_ROUNDS_AHEAD = 4;
  private static final long SHORTEST_BATCH_NANOS = 2_000_000;
  private static final long SMALL_BYTES = 32 * 1024;
  private static final long FIRST_DRAIN_NANOS = 10_000_000_000L;

  private final int prefetch;
  private long handlerNanos = -1;
  private long payloadBytes;
  private boolean quarantinedRunWaits;
  private long drainStart;
  private long drainNanos;

  ClaimSizer(int prefetch) {
    this.prefetch = prefetch;
  }

  /** How many to claim, for a worker that has this many unfinished. */
  int wanted(int concurrency, int unfinished, long now) {
    if (unfinished > 0 && isDraining(now)) {
      return 0;
    }
    boolean known = handlerNanos >= 0 && payloadBytes < SMALL_BYTES;
    long rounds = known ? Math.min(MOST_ROUNDS_AHEAD, AHEAD_NANOS / (handlerNanos + 1)) : 0;
    long ahead = rounds == 0 || prefetch < 0 ? rounds * concurrency : prefetch;
    return (int) Math.max(0, Math.min(Exchange.MOST, concurrency + ahead - unfinished));
  }

  /**
   * While handlers work through runs claimed ahead, their settlements are batched for this long.
   */
  long batchNanos() {
    return Math.max(SHORTEST_BATCH_NANOS, Math.min(handlerNanos, AHEAD_NANOS) * 3 / 4);
  }

  void finished(long nanos, int bytes) {
    handlerNanos = handlerNanos < 0 ? nanos : handlerNanos + (nanos - handlerNanos) / 16;
    payloadBytes = Math.max(bytes, payloadBytes - payloadBytes / 16);
  }

  /** Runs that were claimed ahead had to wait. */
  void stalled() {
    handlerNanos = Math.max(handlerNanos, 2 * AHEAD_NANOS);
  }

  void quarantinedRunWaits(boolean waits, long now) {
    if (waits && !quarantinedRunWaits) {
      drainStart = now;
      drainNanos = FIRST_DRAIN_NANOS;
    }
    quarantinedRunWaits = waits;
  }

  /**
   * A worker must be empty to take a quarantined run, so it stops claiming. If a long handler keeps
   * it from emptying, it works as long as it waited, and then waits twice as long.
   */
  boolean isDraining(long now) {
    if (quarantinedRunWaits && now - drainStart >= 2 * drainNanos) {
      drainStart = now;
      drainNanos *= 2;
    }
    return quarantinedRunWaits && now - drainStart < drainNanos;
  }
}
