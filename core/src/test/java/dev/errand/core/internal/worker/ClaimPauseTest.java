package dev.errand.core.internal.worker;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashSet;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ClaimPauseTest {
  private static final long MILLIS = 1_000_000;

  private final ClaimPause pause = new ClaimPause(new SplittableRandom(1));

  @Test
  void workerThatHasLeftNoRunNeverPauses() {
    assertThat(LongStream.range(0, 2000).map(millis -> pause.remaining(millis * MILLIS)))
        .containsOnly(0L);
  }

  @Test
  void pauseCoversEachWholeSecondOfTheBackendForAVaryingTime() {
    pause.runLeft(7_300, 0);
    Set<Long> lengths = new HashSet<>();

    for (long second = 700; second < 10_000; second += 1000) {
      assertThat(pause.remaining((second - 20) * MILLIS)).isZero();
      assertThat(pause.remaining(second * MILLIS)).isBetween(10 * MILLIS, 100 * MILLIS);
      lengths.add(pause.remaining(second * MILLIS));
      assertThat(pause.remaining((second + 100) * MILLIS)).isZero();
    }

    assertThat(lengths).hasSize(10);
  }

  @Test
  void pausesEndFifteenSecondsAfterTheLastRunWasLeft() {
    pause.runLeft(7_300, 0);

    assertThat(pause.remaining(14_700 * MILLIS)).isPositive();
    assertThat(pause.remaining(15_700 * MILLIS)).isZero();
  }
}
