package dev.errand.testkit;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class VirtualClockTest {
  private final VirtualClock clock = VirtualClock.startingAt(Instant.EPOCH);
  private final List<Long> fired = new ArrayList<>();

  @Test
  void timersRunInOrderWithTheClockAtTheirTime() {
    clock.schedule(Instant.ofEpochMilli(30), this::note);
    clock.schedule(
        Instant.ofEpochMilli(10), () -> clock.schedule(Instant.ofEpochMilli(20), this::note));
    clock.schedule(Instant.ofEpochMilli(25), this::note).close();
    clock.schedule(Instant.ofEpochMilli(41), this::note);

    clock.advance(Duration.ofMillis(40));

    assertThat(fired).containsExactly(20L, 30L);
    assertThat(clock.millis()).isEqualTo(40);
    assertThat(clock.nextTimer()).contains(Instant.ofEpochMilli(41));
  }

  @Test
  void timerThatIsDueRunsAtOnce() {
    clock.schedule(Instant.EPOCH, this::note);

    assertThat(fired).containsExactly(0L);
  }

  private void note() {
    fired.add(clock.millis());
  }
}
