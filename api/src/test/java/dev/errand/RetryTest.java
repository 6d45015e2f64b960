package dev.errand;

import static dev.errand.Refusals.assertRefused;
import static java.time.Duration.ofDays;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.DoubleSummaryStatistics;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class RetryTest {
  private static final Retry DOUBLING = Retry.exponential(ofSeconds(3), ofSeconds(20));

  @Test
  void eachOptionSetsItselfAlone() {
    Options.of(DOUBLING)
        .option(retry -> retry.attempts(7), "maxAttempts", 4, 7)
        .option(retry -> retry.jitter(0.5), "jitterFraction", 0.0, 0.5)
        .verify();
    Options.of(DOUBLING.jitter(0.5))
        .option(Retry::forever, "maxAttempts", 4, Integer.MAX_VALUE)
        .verify();
    assertThat(DOUBLING)
        .returns(ofSeconds(3), Retry::firstDelay)
        .returns(ofSeconds(20), Retry::longestDelay);
  }

  @Test
  void delayDoublesUpToTheLongest() {
    assertThat(IntStream.of(1, 2, 3, 4, 5, Integer.MAX_VALUE).mapToObj(DOUBLING::delayAfter))
        .map(Duration::toSeconds)
        .containsExactly(3L, 6L, 12L, 20L, 20L, 20L);
    assertRefused(() -> DOUBLING.delayAfter(0), "attempt is 0");
  }

  @Test
  void fixedHasFourAttemptsAndNoneHasOne() {
    assertThat(Retry.fixed(ofSeconds(5)))
        .returns(4, Retry::maxAttempts)
        .returns(ofSeconds(5), retry -> retry.delayAfter(1))
        .returns(ofSeconds(5), retry -> retry.delayAfter(9));
    assertThat(Retry.none().maxAttempts()).isEqualTo(1);
  }

  @Test
  void jitterFillsItsFractionOnBothSides() {
    Retry retry = Retry.fixed(ofSeconds(100)).jitter(0.2);

    DoubleSummaryStatistics millis =
        IntStream.range(0, 2000)
            .mapToDouble(n -> retry.delayAfter(1).toMillis())
            .summaryStatistics();

    assertThat(millis.getMin()).isBetween(80_000.0, 81_000.0);
    assertThat(millis.getMax()).isBetween(119_000.0, 120_000.0);
  }

  @Test
  void valuesAreBounded() {
    Refusals.atLeastOne(count -> DOUBLING.attempts(count).maxAttempts());
    Refusals.notNegative(delay -> Retry.fixed(delay).firstDelay());
    Refusals.positive(delay -> Retry.exponential(delay, ofDays(400_000)).firstDelay());
    Refusals.positive(delay -> Retry.exponential(ofNanos(1), delay).longestDelay());
    assertRefused(() -> Retry.exponential(ofNanos(2), ofNanos(1)), "shorter than the first");
    assertThat(DOUBLING.jitter(1).jitterFraction()).isEqualTo(1);
    assertThat(DOUBLING.jitter(0)).isEqualTo(DOUBLING);
    for (double fraction : new double[] {-0.001, 1.001, Double.NaN}) {
      assertRefused(() -> DOUBLING.jitter(fraction), "It must be 0 to 1");
    }
  }

  @Test
  void policiesAreEqualOnlyInEveryPart() {
    assertThat(Retry.exponential(ofSeconds(3), ofSeconds(20)))
        .isEqualTo(DOUBLING)
        .hasSameHashCodeAs(DOUBLING)
        .doesNotHaveSameHashCodeAs(DOUBLING.attempts(5))
        .isNotIn(
            Retry.exponential(ofSeconds(4), ofSeconds(20)),
            Retry.exponential(ofSeconds(3), ofSeconds(21)),
            DOUBLING.attempts(5),
            DOUBLING.jitter(0.1),
            "text");
    assertThat(DOUBLING).hasToString("Retry[attempts=4, first=PT3S, longest=PT20S, jitter=0.0]");
    assertThat(DOUBLING.forever()).asString().contains("attempts=forever");
  }
}
