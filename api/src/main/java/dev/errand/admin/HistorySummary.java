package dev.errand.admin;

import java.time.Duration;
import java.util.Optional;

/**
 * The counts and durations of the runs that match a {@link HistoryQuery}.
 *
 * @param succeeded how many succeeded
 * @param failed how many failed
 * @param cancelled how many were cancelled
 * @param durations the times from the start of each run's last attempt to its ending; empty if no
 *     run started
 */
public record HistorySummary(
    long succeeded, long failed, long cancelled, Optional<Durations> durations) {
  /** Returns the total number of runs. */
  public long count() {
    return succeeded + failed + cancelled;
  }

  /**
   * Percentiles of the runs' durations. Each is the duration of a real run, by the nearest-rank
   * method, and is not interpolated.
   *
   * @param p50 the median
   * @param p90 the 90th percentile
   * @param p99 the 99th percentile
   * @param max the longest
   */
  public record Durations(Duration p50, Duration p90, Duration p99, Duration max) {}
}
