package dev.errand.core.internal.observe;

import dev.errand.admin.Latencies;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.concurrent.atomic.DoubleAdder;

/** Counts periods. The bounds are the same in every process, so that counts can be added up. */
final class LatencyHistogram {
  private static final double[] BOUNDS = {
    0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900, 3600
  };

  private final AtomicLongArray counts = new AtomicLongArray(BOUNDS.length + 1);
  private final DoubleAdder sum = new DoubleAdder();

  void add(double seconds) {
    int at = 0;
    while (at < BOUNDS.length && seconds > BOUNDS[at]) {
      at++;
    }
    counts.incrementAndGet(at);
    sum.add(seconds);
  }

  Latencies all() {
    return read(true);
  }

  /** Only the buckets that were used, and the bound below each. */
  Latencies used() {
    return read(false);
  }

  private Latencies read(boolean all) {
    Map<Double, Long> buckets = new TreeMap<>();
    long above = 0;
    for (int at = BOUNDS.length; at >= 0; at--) {
      long count = counts.get(at);
      if (all || count > 0 || above > 0) {
        buckets.put(at < BOUNDS.length ? BOUNDS[at] : Double.POSITIVE_INFINITY, count);
      }
      above = count;
    }
    return new Latencies(buckets, Math.rint(sum.sum() * 1e6) / 1e6);
  }
}
