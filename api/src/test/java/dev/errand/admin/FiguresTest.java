package dev.errand.admin;

import static dev.errand.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FiguresTest {
  private static final Latencies TEN =
      new Latencies(Map.of(1.0, 0L, 3.0, 4L, 5.0, 4L, Double.POSITIVE_INFINITY, 2L), 30);

  @ParameterizedTest
  @CsvSource({"0.1, 1.5", "0.4, 3", "0.5, 3.5", "0.8, 5", "1, 5"})
  void quantileIsSpreadEvenlyOverItsBucket(double share, double seconds) {
    assertThat(TEN.quantile(share)).hasValue(seconds);
  }

  @Test
  void quantileNeedsAShareAndAPeriod() {
    assertThat(Latencies.NONE.quantile(0.5)).isEmpty();
    assertThat(new Latencies(Map.of(1.0, 0L), 0).quantile(0.5)).isEmpty();
    for (double share : new double[] {0, 1.001, Double.NaN}) {
      assertRefused(() -> TEN.quantile(share), "above 0 and at most 1");
    }
  }

  @Test
  void latenciesAddUpByBucket() {
    Latencies sum = TEN.plus(new Latencies(Map.of(2.0, 1L, 3.0, 2L), 7));

    assertThat(sum.buckets().values()).containsExactly(0L, 1L, 6L, 4L, 2L);
    assertThat(sum).returns(13L, Latencies::count).returns(37.0, Latencies::seconds);
  }

  @Test
  void lengthOfAQueueLeavesOutWhatRuns() {
    assertThat(
            new QueueInfo("q", 1, 2, 4, 8, false, OptionalInt.empty(), Optional.empty()).length())
        .isEqualTo(7);
  }

  @Test
  void summaryCountsEveryEnding() {
    assertThat(new HistorySummary(1, 2, 4, Optional.empty()).count()).isEqualTo(7);
  }
}
