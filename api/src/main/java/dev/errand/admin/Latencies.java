package dev.errand.admin;

import java.util.Collections;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;

/**
 * A histogram of durations. Unlike percentiles, the histograms of several workers can be added up.
 *
 * @param buckets maps each bucket's upper bound, in seconds, to the number of durations in that
 *     bucket, in order of bound. The counts are not cumulative. The last bound may be infinite. An
 *     empty bucket may be left out, unless it gives the lower bound of a bucket that is not empty.
 * @param seconds the sum of the durations, in seconds
 */
public record Latencies(Map<Double, Long> buckets, double seconds) {
  /** The empty histogram. */
  public static final Latencies NONE = new Latencies(Map.of(), 0);

  /** Copies the map. */
  public Latencies {
    buckets = Collections.unmodifiableMap(new TreeMap<>(buckets));
  }

  /** Returns the number of durations. */
  public long count() {
    return buckets.values().stream().mapToLong(Long::longValue).sum();
  }

  /** Returns the histogram of the durations in both this one and the other. */
  public Latencies plus(Latencies other) {
    Map<Double, Long> sum = new TreeMap<>(buckets);
    other.buckets.forEach((bound, count) -> sum.merge(bound, count, Long::sum));
    return new Latencies(sum, seconds + other.seconds);
  }

  /**
   * Estimates a quantile, in seconds. Like Prometheus, it assumes that durations are spread evenly
   * within their bucket.
   *
   * @param share the quantile, above 0 and at most 1, such as 0.99
   * @return the estimate, or empty if there are no durations
   * @throws IllegalArgumentException if the share is out of range
   */
  public OptionalDouble quantile(double share) {
    if (!(share > 0 && share <= 1)) {
      throw new IllegalArgumentException("The share " + share + " is not above 0 and at most 1.");
    }
    double rank = share * (double) count();
    double lower = 0;
    long below = 0;
    for (Map.Entry<Double, Long> bucket : buckets.entrySet()) {
      double upper = bucket.getKey();
      long count = bucket.getValue();
      if (count > 0 && (double) (below + count) >= rank) {
        double within = (rank - (double) below) / (double) count;
        return OptionalDouble.of(
            Double.isInfinite(upper) ? lower : lower + (upper - lower) * within);
      }
      lower = upper;
      below += count;
    }
    return OptionalDouble.empty();
  }
}
