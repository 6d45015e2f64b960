package dev.errand;

import static dev.errand.Refusals.assertNullRefused;
import static dev.errand.Refusals.assertRefused;
import static dev.errand.Stubs.stub;
import static java.time.Duration.ofHours;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ScatterTest {
  private static final Call<Void> CALL = Task.of("t").call().key("k");
  private static final Instant START = Instant.parse("2030-01-01T00:00:00Z");

  @Test
  void callsGetEqualSharesInPlaceOfTheirOwnTimes() {
    assertThat(scatter(Collections.nCopies(4, CALL.at(START)), Scatter.over(ofHours(1))))
        .allMatch(options -> options.at().isEmpty() && options.key().isPresent())
        .map(options -> options.after().toMillis())
        .containsExactly(0L, 900_000L, 1_800_000L, 2_700_000L);
    assertThat(scatter(List.of(), Scatter.over(ofHours(1)))).isEmpty();
  }

  @Test
  void startAndJitterHoldInEitherOrder() {
    Scatter over = Scatter.over(ofSeconds(300));
    for (Scatter both :
        List.of(over.from(START).jitter(ofMillis(2)), over.jitter(ofMillis(2)).from(START))) {
      List<Call.Options> calls = scatter(Collections.nCopies(300, CALL), both);

      assertThat(
              IntStream.range(0, 300)
                  .mapToObj(
                      n -> Duration.between(START.plusSeconds(n), calls.get(n).at().orElseThrow())))
          .containsOnly(Duration.ZERO, ofMillis(1), ofMillis(2));
    }
  }

  @Test
  void periodsMayBeZeroAndNotNegative() {
    assertThat(scatter(List.of(CALL, CALL), Scatter.over(Duration.ZERO).jitter(Duration.ZERO)))
        .map(Call.Options::after)
        .containsExactly(Duration.ZERO, Duration.ZERO);
    assertRefused(() -> Scatter.over(ofNanos(-1)), "period is negative");
    assertRefused(() -> Scatter.over(ofHours(1)).jitter(ofNanos(-1)), "jitter is negative");
    assertNullRefused(() -> Scatter.over(ofHours(1)).from(null));
  }

  private static List<Call.Options> scatter(List<Call<Void>> calls, Scatter scatter) {
    List<Call.Options> submitted = new ArrayList<>();
    Function<List<Call<?>>, List<?>> submitAll =
        batch -> {
          batch.forEach(call -> submitted.add(call.options()));
          return Collections.nCopies(batch.size(), Stubs.run("r"));
        };
    List<Run<Void>> runs =
        stub(Errand.class, Map.of("submitAll", submitAll)).scatter(calls, scatter);
    assertThat(runs.size()).isEqualTo(calls.size());
    return submitted;
  }
}
