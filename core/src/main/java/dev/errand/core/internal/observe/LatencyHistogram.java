package dev.errand.core.internal.observe;

import dev.errand.admin.Latencies;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.DoubleAdder;

/**
 * A histogram of durations in seconds. The bucket bounds are the same in every process, so counts
 * can be added up.
 */
final class LatencyHistogram {
  private static final double[] BOUNDS = {
    0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900, 3600
  };

  private final AtomicLongArray counts = new AtomicLongArray(BOUNDS.length + 1);
  private final DoubleAdder sum = new DoubleAdder();

  void add(double seconds) {
    int index = 0;
    while (index < BOUNDS.length && seconds > BOUNDS[index]) {
      index++;
    }
    counts.incrementAndGet(index);
    sum.add(seconds);
  }

  Latencies all() {
    return read(true);
  }

  /** Returns only the non-empty buckets, and the bucket below each, which gives its lower bound. */
  Latencies used() {
    return read(false);
  }

  private Latencies read(boolean all) {
    Map<Double, Long> buckets = new TreeMap<>();
    long above = 0;
    for (int index = BOUNDS.length; index >= 0; index--) {
      long count = counts.get(index);
      if (all || count > 0 || above > 0) {
        buckets.put(index < BOUNDS.length ? BOUNDS[index] : Double.POSITIVE_INFINITY, count);
      }
      above = count;
    }
    return new Latencies(buckets, Math.rint(sum.sum() * 1e6) / 1e6);
  }
}
