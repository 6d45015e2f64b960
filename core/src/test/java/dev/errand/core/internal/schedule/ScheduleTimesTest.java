package dev.errand.core.internal.schedule;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Schedule;
import java.time.Instant;
import java.time.ZoneOffset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ScheduleTimesTest {
  private static final long START = Instant.parse("2027-01-01T00:00:00Z").toEpochMilli();
  private static final long DAY = 86_400_000;

  @ParameterizedTest
  @CsvSource({"1, 9", "3, 7", "10, 0", "11, 0"})
  void oldestOfTheLatestOccurrencesIsNeverBeforeTheFirst(int count, int day) {
    ScheduleTimes daily = new ScheduleTimes(Schedule.Kind.CRON, "0 0 * * *", ZoneOffset.UTC, 0);

    assertThat(daily.oldestOfLatest(count, START, START + 9 * DAY + 5))
        .isEqualTo(START + day * DAY);
  }

  @Test
  void occurrenceAtThisVeryMomentCounts() {
    ScheduleTimes everyMilli = new ScheduleTimes(Schedule.Kind.EVERY, null, null, 1);

    assertThat(everyMilli.oldestOfLatest(2, START, START + 3650 * DAY))
        .isEqualTo(START + 3650 * DAY - 1);
  }
}
