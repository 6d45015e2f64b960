package dev.errand.core.internal.worker;

import dev.errand.spi.Exchange;

/** Decides how many runs a worker claims. Only the worker's own thread uses it. */
final class ClaimSizer {
  /** Runs are prefetched only if they can be expected to start within this time. */
  private static final long PREFETCH_WINDOW_NANOS = 20_000_000;

  private static final long MAX_PREFETCH_ROUNDS = 4;
  private static final long MIN_BATCH_NANOS = 2_000_000;
  private static final long MAX_PREFETCH_PAYLOAD_BYTES = 32 * 1024;
  private static final long FIRST_DRAIN_NANOS = 10_000_000_000L;

  private final int prefetch;

  /** The moving average of handler time, or -1 until a handler has finished. */
  private long handlerNanos = -1;

  /** The largest recent payload size, which decays with each finished attempt. */
  private long payloadBytes;

  private boolean quarantinedRunWaits;
  private long drainStart;
  private long drainNanos;

  ClaimSizer(int prefetch) {
    this.prefetch = prefetch;
  }

  /** How many to claim, for a worker that has this many unfinished. */
  int runsToClaim(int concurrency, int unfinished, long now) {
    if (unfinished > 0 && isDraining(now)) {
      return 0;
    }
    boolean mayPrefetch = handlerNanos >= 0 && payloadBytes < MAX_PREFETCH_PAYLOAD_BYTES;
    long rounds =
        mayPrefetch ? Math.min(MAX_PREFETCH_ROUNDS, PREFETCH_WINDOW_NANOS / (handlerNanos + 1)) : 0;
    long extra = rounds == 0 || prefetch < 0 ? rounds * concurrency : prefetch;
    return (int) Math.max(0, Math.min(Exchange.MOST, concurrency + extra - unfinished));
  }

  /** How long settlements are batched while handlers work through prefetched runs. */
  long batchNanos() {
    return Math.max(MIN_BATCH_NANOS, Math.min(handlerNanos, PREFETCH_WINDOW_NANOS) * 3 / 4);
  }

  void finished(long nanos, int bytes) {
    handlerNanos = handlerNanos < 0 ? nanos : handlerNanos + (nanos - handlerNanos) / 16;
    payloadBytes = Math.max(bytes, payloadBytes - payloadBytes / 16);
  }

  /**
   * Records that prefetched runs had to be handed back, which stops prefetching until handlers
   * prove quick again.
   */
  void stalled() {
    handlerNanos = Math.max(handlerNanos, 2 * PREFETCH_WINDOW_NANOS);
  }

  void quarantinedRunWaits(boolean waits, long now) {
    if (waits && !quarantinedRunWaits) {
      drainStart = now;
      drainNanos = FIRST_DRAIN_NANOS;
    }
    quarantinedRunWaits = waits;
  }

  /**
   * Whether the worker has stopped claiming in order to take a quarantined run, which needs an
   * empty worker. If a long handler keeps it from emptying, the worker claims normally for as long
   * as it drained, and then drains for twice as long.
   */
  boolean isDraining(long now) {
    if (quarantinedRunWaits && now - drainStart >= 2 * drainNanos) {
      drainStart = now;
      drainNanos *= 2;
    }
    return quarantinedRunWaits && now - drainStart < drainNanos;
  }
}
