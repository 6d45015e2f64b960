package dev.errand.benchmarks;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MeasurementsTest {
  private static Series series(String name, double... values) {
    return new Series(
        name,
        Arrays.stream(values).mapToObj(value -> List.of(new Measurement("rate", value))).toList());
  }

  @Test
  void tableGivesTheRatioOfMediansAndItsRangeByRound() {
    Table table = Table.comparing(series("a", 9000, 1000, 3000), series("b", 1000, 2000, 1500));

    assertThat(table.lines())
        .containsExactly(
            "  median      a      b  ratio   by round", "  rate    3,000  1,500   2.00  0.50-9.00");
  }

  @Test
  void smallRatioIsNotRoundedToZero() {
    Table table = Table.comparing(series("a", 18), series("b", 10_000));

    assertThat(table.rows().get(1)).endsWith("0.0018", "0.0018-0.0018");
  }

  @Test
  void targetIsMetOrMissedByItsMedian() {
    assertThat(verdict(3_000)).endsWith("3.00", "3.00-3.00", "at least 3", "met");
    assertThat(verdict(2_990)).endsWith("2.99", "2.99-2.99", "at least 3", "MISSED");
  }

  @Test
  void chartHasABarForEachSideInProportion() {
    assertThat(Chart.svg(results(4_000))).contains("width=\"400\"", "width=\"100\"", "4,000");
  }

  private static List<String> verdict(double drain) {
    return Target.table(results(drain)).rows().get(1);
  }

  private static List<Target.Result> results(double drain) {
    Series errand = new Series("a", List.of(List.of(new Measurement("drain, runs/s", drain))));
    Series peer = new Series("b", List.of(List.of(new Measurement("drain, runs/s", 1_000))));
    return Target.judge(Map.of("postgres", Table.comparing(errand, peer)));
  }

  @Test
  void medianOfAnEvenNumberOfRoundsLiesBetweenTheMiddleTwo() {
    assertThat(series("a", 4, 1, 100, 2).median(0)).isEqualTo(3);
  }

  @Test
  void percentileIsTheNearestRank() {
    long[] times = IntStream.range(0, 200).mapToLong(i -> (200 - i) * 1_000_000L).toArray();

    assertThat(Pickup.percentile(times, 50).value()).isEqualTo(100);
    assertThat(Pickup.percentile(times, 99).value()).isEqualTo(198);
  }
}
