package dev.errand.fuzz;

import static dev.errand.fuzz.Refusals.unless;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.cli.internal.input.Times;
import dev.errand.internal.Checks;
import dev.errand.internal.Durations;
import java.time.Duration;
import org.junit.jupiter.params.provider.ArgumentsSource;

class DurationFuzzTest {
  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void durationIsRefusedOrIsInBoundsAndCanBeReadAsItIsShown(byte[] input) {
    String text = new String(input, UTF_8);
    unless(IllegalArgumentException.class, () -> Times.duration(text))
        .ifPresent(
            duration -> {
              assertThat(duration).isBetween(Duration.ZERO, Checks.LONGEST);
              assertThat(Times.duration(Durations.show(duration)))
                  .isBetween(duration.dividedBy(2).minusMillis(1), duration);
            });
  }
}
