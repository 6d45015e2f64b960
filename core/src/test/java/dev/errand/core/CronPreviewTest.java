package dev.errand.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.errand.Call;
import dev.errand.Schedule;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CronPreviewTest {
  private static final ZoneId NEW_YORK = ZoneId.of("America/New_York");

  @Test
  void timeThatAClockChangeRemovesOccursWhenTheGapEnds() {
    assertThat(inNewYork("30 2 * * *", "2027-03-14T00:00-05:00", 2))
        .containsExactly("2027-03-14T03:00-04:00", "2027-03-15T02:30-04:00");
  }

  @Test
  void allTheTimesInAGapOccurAsOne() {
    assertThat(inNewYork("0,30 2,3 * * *", "2027-03-14T01:59:59-05:00", 3))
        .containsExactly(
            "2027-03-14T03:00-04:00", "2027-03-14T03:30-04:00", "2027-03-15T02:00-04:00");
  }

  @Test
  void fixedTimeThatAClockChangeRepeatsOccursTheFirstTimeOnly() {
    assertThat(inNewYork("30 1 * * *", "2027-11-07T00:00-04:00", 2))
        .containsExactly("2027-11-07T01:30-04:00", "2027-11-08T01:30-05:00");
    assertThat(inNewYork("30 1 * * *", "2027-11-07T01:10-05:00", 1))
        .containsExactly("2027-11-08T01:30-05:00");
  }

  @Test
  void everyMinuteOccursEachRealMinuteThroughARepeatedHour() {
    Instant from = Instant.parse("2027-11-07T04:30:00Z");

    List<Instant> times = CronPreview.times("* * * * *", NEW_YORK, from).limit(180).toList();

    assertThat(times).doesNotHaveDuplicates().isSorted().endsWith(from.plusSeconds(180 * 60));
  }

  @Test
  void everyHourKeepsItsPaceThroughAGap() {
    assertThat(inNewYork("30 * * * *", "2027-03-14T01:00-05:00", 2))
        .containsExactly("2027-03-14T01:30-05:00", "2027-03-14T03:30-04:00");
  }

  @Test
  void fractionOfASecondIsNotCarriedAlong() {
    assertThat(inNewYork("* * * * * *", "2027-01-01T00:00:00.123456789-05:00", 1))
        .containsExactly("2027-01-01T00:00:01-05:00");
  }

  /** The first of January 2027 is a Friday. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "0 0 13 * FRI       | 2027-01-08 2027-01-13 2027-01-15",
        "0 0 */2 * FRI      | 2027-01-15 2027-01-29 2027-02-05",
        "0 0 * * 0          | 2027-01-03 2027-01-10",
        "0 0 ? * 7          | 2027-01-03 2027-01-10",
        "0 0 * * 0-7        | 2027-01-02 2027-01-03 2027-01-04 2027-01-05",
        "0 0 * * 6-7        | 2027-01-02 2027-01-03 2027-01-09",
        "0 0 * * sat-Mon    | 2027-01-02 2027-01-03 2027-01-04 2027-01-09",
        "0 0 1 NOV-FEB/3 *  | 2027-02-01 2027-11-01 2028-02-01",
        "0 0 15,L * *       | 2027-01-15 2027-01-31 2027-02-15 2027-02-28",
        "0 0 31 * *         | 2027-01-31 2027-03-31 2027-05-31",
        "0 0 29 2 *         | 2028-02-29 2032-02-29",
        "0 0 30 2 MON       | 2027-02-01 2027-02-08",
        "0 0 LW * *         | 2027-01-29 2027-02-26 2027-03-31",
        "0 0 L-3 * *        | 2027-01-28 2027-02-25 2027-03-28",
        "0 0 * * FRI#2      | 2027-01-08 2027-02-12",
        "0 0 * * fril,0#1   | 2027-01-03 2027-01-29 2027-02-07 2027-02-26",
        "0 0 15 * 5L        | 2027-01-15 2027-01-29 2027-02-15",
        "@daily             | 2027-01-02 2027-01-03",
        "@weekly            | 2027-01-03 2027-01-10",
        "@monthly           | 2027-02-01 2027-03-01",
        "@YEARLY            | 2028-01-01 2029-01-01"
      })
  void daysAreReadAsUnixCronReadsThem(String expression, String dates) {
    List<String> expected = List.of(dates.split(" ", -1));

    assertThat(inNewYork(expression, "2027-01-01T00:00-05:00", expected.size()))
        .map(time -> time.substring(0, 10))
        .isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "60 * * * * *  | second field",
        "60 * * * *    | minute field",
        "-1 * * * *    | minute field",
        "1,,2 * * * *  | minute field",
        "*/0 * * * *   | minute field has the step",
        "*/90 * * * *  | minute field has the step",
        "0 24 * * *    | hour field",
        "0 1- * * *    | hour field",
        "0 0 0 * *     | day of month field",
        "0 0 15W * *   | day of month field",
        "0 0 30 2 *    | can never occur: the day of month field",
        "0 0 31 4,6 *  | can never occur: the day of month field",
        "0 0 1 13 *    | The month field",
        "0 0 * * 8     | day of week field",
        "0 0 * * FRI#6 | day of week field",
        "0 0 * *       | needs 5 fields",
        "''            | needs 5 fields",
        "@reboot       | @daily"
      })
  void badExpressionIsRefusedWhereItIsWritten(String expression, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Schedule.cron("s", expression, ZoneOffset.UTC, Call.named("t", "1")))
        .withMessageContaining(cause);
  }

  @ParameterizedTest
  @CsvSource({
    "quartz:0 30 2 * * ?, quartz:0 30 1 * * ?",
    "spring:0 30 2 * * *, spring:0 30 1 * * *"
  })
  void dialectsFollowTheSameRuleForClockChanges(String removed, String repeated) {
    assertThat(inNewYork(removed, "2027-03-14T00:00-05:00", 1))
        .containsExactly("2027-03-14T03:00-04:00");
    assertThat(inNewYork(repeated, "2027-11-07T00:00-04:00", 2))
        .containsExactly("2027-11-07T01:30-04:00", "2027-11-08T01:30-05:00");
  }

  @Test
  void timesEndWithTheLastYear() {
    assertThat(inNewYork("quartz:0 0 0 1 1 ? 2020,2028,2999", "2027-01-01T00:00-05:00", 5))
        .containsExactly("2028-01-01T00:00-05:00", "2999-01-01T00:00-05:00");
    assertThat(inNewYork("quartz:0 0 0 1 1 ? 2020", "2027-01-01T00:00-05:00", 5)).isEmpty();
  }

  @Test
  void lastTimeOfAllIsRepeatedWithItsHour() {
    assertThat(inNewYork("quartz:0 */30 1 7 11 ? 2027", "2027-11-07T01:45-04:00", 5))
        .containsExactly("2027-11-07T01:00-05:00", "2027-11-07T01:30-05:00");
  }

  @Test
  void timesEndWithTheCalendar() {
    assertThat(CronPreview.times("@yearly", NEW_YORK, Instant.parse("8997-06-01T00:00:00Z")))
        .hasSize(2);
    assertThat(CronPreview.times("@yearly", NEW_YORK, Instant.MAX)).isEmpty();
  }

  private static List<String> inNewYork(String expression, String from, int count) {
    return CronPreview.times(expression, NEW_YORK, OffsetDateTime.parse(from).toInstant())
        .limit(count)
        .map(time -> OffsetDateTime.ofInstant(time, NEW_YORK).toString())
        .toList();
  }
}
