package dev.errand.dashboard.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.errand.admin.Activity;
import dev.errand.admin.Latencies;
import dev.errand.admin.WorkerInfo;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** How heartbeats add up. Times are seconds after a whole hour. */
class ChartsTest {
  private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  private Instant now = START;
  private final Charts charts = new Charts(() -> now);

  @Test
  void sliceCountsOnceHoweverOftenAndByWhomeverItIsReported() {
    read(4, worker("a", 3, slice(0, 1)));
    read(9, worker("a", 8, slice(0, 10), slice(5, 2)), worker("a", 3, slice(0, 1)));
    read(14, worker("a", 13, slice(0, 10), slice(5, 20)), worker("b", 12, slice(5, 300)));
    read(16, worker("a", 13, slice(0, 10), slice(5, 20)), worker("b", 12, slice(5, 300)));

    assertThat(succeeded()).containsExactly(10L, 320L);
  }

  @Test
  void chartWaitsForTheSlowestHeartbeatButNotForADeadWorker() {
    read(12, worker("a", 11, slice(0, 1), slice(5, 1)), worker("b", 7, slice(0, 1)));
    assertThat(succeeded()).containsExactly(2L);

    read(31, worker("a", 30, slice(0, 1), slice(5, 1)), worker("b", 7, slice(0, 1)));
    assertThat(succeeded()).containsExactly(2L, 1L, 0L);
  }

  @Test
  void clientThatLeavesKeepsItsLastSliceAndIsNotCountedAgainOnItsReturn() {
    read(4, worker("a", 3, slice(0, 7)));
    read(6);
    assertThat(succeeded()).containsExactly(7L);

    read(11, worker("a", 10, slice(0, 7), slice(5, 1)));
    assertThat(succeeded()).containsExactly(7L, 1L);
  }

  @Test
  void timeThatNobodyReportedOnIsAGapAndAnHourIsForgotten() {
    read(6, worker("a", 5, slice(0, 7)));
    read(1000, worker("a", 1000));

    assertThat(charts.last(60).total().succeeded()).isEqualTo(7);
    assertThat(charts.last(60).total().seconds()).isEqualTo(10 + 175);

    read(3700, worker("a", 3700));
    assertThat(charts.last(60).total().succeeded()).isZero();
  }

  @Test
  void percentilesAreThoseOfAllWorkersTogether() {
    Latencies quick = new Latencies(Map.of(0.01, 0L, 0.02, 90L), 1);
    Latencies slow = new Latencies(Map.of(1.0, 0L, 3.0, 10L), 20);
    read(
        6,
        worker("a", 5, new Activity.Slice(START, 0, 0, 0, quick, Latencies.NONE)),
        worker("b", 5, new Activity.Slice(START, 0, 0, 0, slow, Latencies.NONE)));

    Charts.Sum total = charts.last(5).total();

    assertThat(total.duration().orElseThrow().p50()).isCloseTo(0.01 + 0.05 / 9, within(1e-9));
    assertThat(total.duration().orElseThrow().p95()).isCloseTo(2, within(1e-9));
    assertThat(total.lateness()).isEmpty();
  }

  private List<Long> succeeded() {
    return charts.last(5).points().stream()
        .flatMap(point -> point.sum().stream())
        .map(Charts.Sum::succeeded)
        .toList();
  }

  private void read(long at, WorkerInfo... workers) {
    now = START.plusSeconds(at);
    charts.read(Arrays.asList(workers));
  }

  private static WorkerInfo worker(String client, long at, Activity.Slice... slices) {
    Activity activity = new Activity(client, START.plusSeconds(at), List.of(slices));
    return new WorkerInfo("w", START, 1, Map.of(), List.of(), 0, activity);
  }

  private static Activity.Slice slice(long start, long succeeded) {
    return new Activity.Slice(
        START.plusSeconds(start), succeeded, 0, 0, Latencies.NONE, Latencies.NONE);
  }
}
