package dev.errand.fuzz;

import static dev.errand.fuzz.Refusals.unless;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.code_intelligence.jazzer.junit.FuzzTest;
import dev.errand.core.CronPreview;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.params.provider.ArgumentsSource;

class CronFuzzTest {
  /** Clock changes of an hour, of half an hour, at midnight, and of a whole day. */
  private static final List<ZoneId> ZONES =
      Stream.of("America/New_York", "Australia/Lord_Howe", "America/Havana", "Pacific/Apia")
          .map(ZoneId::of)
          .toList();

  private static final List<Instant> BEFORE_A_CHANGE =
      Stream.of(
              "2027-03-14T04:59:58Z",
              "2027-04-03T14:29:58Z",
              "2027-11-07T04:59:58Z",
              "2011-12-30T09:59:58Z")
          .map(Instant::parse)
          .toList();

  @ArgumentsSource(KeptInputs.class)
  @FuzzTest
  void expressionIsRefusedOrGivesTheSameTimesFromAnyStart(byte[] input) {
    String expression = new String(input, UTF_8);
    for (ZoneId zone : ZONES) {
      for (Instant start : BEFORE_A_CHANGE) {
        Optional<Stream<Instant>> times =
            unless(
                IllegalArgumentException.class, () -> CronPreview.times(expression, zone, start));
        if (times.isEmpty()) {
          return;
        }
        Instant last = start;
        for (Instant time : times.get().limit(3).toList()) {
          assertThat(time).isAfter(last);
          Instant between = last.plus(Duration.between(last, time).dividedBy(2));
          assertThat(CronPreview.times(expression, zone, between).findFirst()).contains(time);
          last = time;
        }
        // Only Quartz's years can end.
        if (!expression.toLowerCase(Locale.ROOT).contains("quartz:")) {
          assertThat(last).isAfter(start);
        }
      }
    }
    assertThat(CronPreview.warnings(expression)).hasSizeLessThanOrEqualTo(2);
  }
}
