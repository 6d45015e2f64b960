package dev.errand.admin;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * What the workers of one client did in the last three minutes. Every worker of a client reports
 * the same totals, so count each client only once. Times are by the client's own clock.
 *
 * @param client an id that is unique to the client
 * @param at when this was reported
 * @param slices the time slices, oldest first. Slices in which nothing happened are left out, and
 *     the last may be unfinished.
 */
public record Activity(String client, Instant at, List<Slice> slices) {
  /** The length of a slice. Each starts at a multiple of this since the epoch. */
  public static final Duration SLICE = Duration.ofSeconds(5);

  /** Copies the list. */
  public Activity {
    slices = List.copyOf(slices);
  }

  /**
   * What happened in one {@link #SLICE}.
   *
   * @param start when it began
   * @param succeeded the runs that succeeded
   * @param failed the runs that became dead letters
   * @param retried the attempts that failed, and were not the last
   * @param duration how long handlers took
   * @param lateness how long after they were due attempts started
   */
  public record Slice(
      Instant start,
      long succeeded,
      long failed,
      long retried,
      Latencies duration,
      Latencies lateness) {}
}
