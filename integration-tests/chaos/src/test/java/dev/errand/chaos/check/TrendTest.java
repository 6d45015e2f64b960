package dev.errand.chaos.check;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.chaos.history.Entry;
import dev.errand.chaos.history.Entry.Sampled;
import dev.errand.chaos.history.Gauge;
import java.util.List;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class TrendTest {
  @ParameterizedTest
  @EnumSource(Gauge.class)
  void aSteadyRiseIsNotFlat(Gauge gauge) {
    assertThat(trend(gauge, i -> 10_000 + 100L * i).isFlat()).isFalse();
  }

  @ParameterizedTest
  @EnumSource(Gauge.class)
  void aWarmUpAndASpikeAreFlat(Gauge gauge) {
    assertThat(trend(gauge, i -> i == 39 ? 50_000 : 1000L * Math.min(i, 10)).isFlat()).isTrue();
  }

  @Test
  void aConnectionThatLeaksWithEveryTenthReadingShows() {
    assertThat(trend(Gauge.CONNECTIONS, i -> 3 + i / 10).isFlat()).isFalse();
  }

  private static Trend trend(Gauge gauge, IntToLongFunction reading) {
    List<Entry> samples =
        IntStream.range(0, 40)
            .<Entry>mapToObj(i -> new Sampled(i, "worker-1", gauge, reading.applyAsLong(i)))
            .toList();
    return Trend.of(samples).get(0);
  }
}
