package dev.errand.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.time.LocalDateTime;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class CronFieldsTest {
  /**
   * The first of January 2027 is a Friday, and the 31st a Sunday. The first of May is a Saturday.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 0 9 ? * 2-6                    | 01-01 01-02 01-05
          quartz:0 0 9 ? * 2-6             | 01-01 01-04 01-05
          0 0 8 1-7 * SAT                  | 01-01 01-02 01-03
          spring:0 0 8 1-7 * SAT           | 01-02 02-06 03-06
          0 0 */2 * FRI                    | 01-01 01-15 01-29
          0 0 13 * */2                     | 02-13 03-13 04-13
          0 0 * * */2                      | 01-02 01-03 01-05 01-07 01-09
          0 0 * * 6-7                      | 01-02 01-03 01-09
          0 0 * * 0/7                      | 01-03 01-10
          0 0 30-2/2 * *                   | 01-01 01-30 02-01
          0 0 1 11-2 *                     | 01-01 02-01 11-01 12-01
          0 0 29/1 * *                     | 01-29 01-30 01-31 03-29
          0 0 L-30,l * *                   | 01-01 01-31 02-28 03-01
          0 0 L-1 * *                      | 01-30 02-27
          0 0 * * 7#1,FRI#5                | 01-03 01-29 02-07 03-07
          0 0 * * WED#1,SUNl               | 01-06 01-31 02-03 02-28 03-03 03-28 04-07 04-25
          @Weekly                          | 01-03 01-10
          SPRING: @monthly                 | 01-01 02-01
          spring:0 0 0 * * */2             | 01-01 01-03 01-04 01-06
          spring:0 0 0 * * SUN-MON         | 01-03 01-04 01-10
          spring:0 0 0 * * SUN-SUN         | 01-03 01-10
          spring:0 0 0 */90 * ?            | 01-01 02-01
          spring:0 0 0 31W * *             | 03-31 05-31 07-30
          spring:0 0 0 LW * *              | 01-29 02-26
          quartz:0 0 0 31W * ?             | 01-29 03-31 05-31 07-30
          quartz:0 0 0 1W 5,8 ?            | 05-03 08-02
          quartz:0 0 0 L-1W * ?            | 01-29 02-26 03-30
          quartz:0 0 0 L-30W * ?           | 01-01 03-01 05-03
          quartz:0 0 0 L-0 * ?             | 01-31 02-28
          quartz:0 0 0 ? * L               | 01-02 01-09
          quartz:0 0 0 ? * 6L              | 01-29 02-26
          quartz:0 0 0 ? * 1#2             | 01-10 02-14
          quartz:0 0 0 ? * 7-0             | 01-02 01-09
          quartz:0 0 0 ? * MON-WED/2       | 01-04 01-05 01-06 01-11
          quartz:0 0 0 /20 * ?             | 01-01 01-21 02-01
          quartz:0 0 0 */0 * ?             | 01-01 01-02
          quartz:0 0 0 5-9/0 * ?           | 01-05 02-05
          quartz:0 0 0 5-9/99 * ?          | 01-05 02-05
          """)
  void datesAreThoseOfTheDialect(String expression, String dates) {
    List<String> expected = List.of(dates.split(" "));

    assertThat(times(expression).limit(expected.size()))
        .map(time -> time.substring(5, 10))
        .isEqualTo(expected);
  }

  @Test
  void secondsMinutesAndHoursAreInThatOrder() {
    assertThat(times("5,59 10 22-1/3 * * *").limit(3))
        .containsExactly("2027-01-01T01:10:05", "2027-01-01T01:10:59", "2027-01-01T22:10:05");
    assertThat(times("quartz:0 59-0 23 * * ?").limit(2))
        .containsExactly("2027-01-01T23:00", "2027-01-01T23:59");
  }

  @Test
  void yearsEnd() {
    assertThat(times("quartz:0 0 0 29 2 ? 1970,2028-2036/4,2999"))
        .containsExactly("2028-02-29T00:00", "2032-02-29T00:00", "2036-02-29T00:00");
    assertThat(times("quartz:0 0 0 1 1 ? 2028-2027/0")).containsExactly("2028-01-01T00:00");
    assertThat(CronFields.parse("quartz:0 0 0 1 1 ? 1970").hasYears()).isTrue();
    assertThat(CronFields.parse("quartz:0 0 0 1 1 ? *").hasYears()).isFalse();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 0 9 ? * 2-6       | every Tuesday to Saturday | Quartz | every Monday to Friday
          0 0 9 ? * 5#3       | the third Friday | Quartz | the third Thursday
          0 0 9 ? 1,6-7 5L    | the last Friday, in January, June to July | Quartz | the last Thursday, in January, June to July
          0 0 9 1 JAN/6 ?     | day 1 of the month, in January, July | Quartz | day 1 of the month, in January
          0 0 9 * * */2       | every Sunday, Tuesday, Thursday, Saturday | Spring | every Sunday to Monday, Wednesday, Friday
          0 0 9 1-31 * MON    | every day | Spring | every Monday
          0 0 9 LW,L-2 * 0-6  | every day | Spring | the weekday nearest to the last day, the day 2 before the last of the month
          0 0 8 1-7 * SAT     | days 1 to 7 of the month, and also every Saturday | Spring | every Saturday that falls on days 1 to 7 of the month
          0 0 8 * * 7/1       | '' | '' | ''
          0 0 8 * * SUN/1     | every day | Spring | every Sunday
          """)
  void warningGivesBothReadings(String text, String own, String dialect, String other) {
    String prefixed = (dialect.equals("Quartz") ? "quartz:" : "spring:") + text;
    String warning =
        "Errand reads \"%s\" as %s. %s reads it as %s. For %3$s's reading, write \"%s\"."
            .formatted(text, own, dialect, other, prefixed);

    assertThat(CronFields.parse(text).warnings())
        .isEqualTo(own.isEmpty() ? List.of() : List.of(warning));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "0 9 * * 2-6",
        "0 8 1-7 * SAT",
        "0 0 9 * * 2-6",
        "0 0 9 ? * MON-FRI",
        "@weekly",
        "quartz:0 0 9 ? * 2-6",
        "spring:0 0 9 ? * 2-6"
      })
  void expressionWithOneReadingHasNoWarning(String expression) {
    assertThat(CronFields.parse(expression).warnings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          0 0 0 15W * ?              | L-3 or LW. For Quartz's reading, write "quartz:0 0 0 15W * ?".
          0 0 0 1 1 ? 2030           | the second first, and has 7. For Quartz's reading
          ''                         | and has 0.
          */61 * * * *               | It must be 1 to 60.
          /5 * * * *                 | The minute field has "".
          0 0 * */13 *               | It must be 1 to 12.
          0 0 * * */8                | It must be 1 to 7.
          0 0 * * 8                  | It must be 0 to 7, or SUN to SAT.
          0 0 1-0 * *                | It must be 1 to 31
          0 0 L-0 * *                | must be 1 to 30
          0 0 L-31 * *               | must be 1 to 30
          0 0 L-3W * *               | Only Quartz
          0 0 * * L                  | The day of week field has "L".
          0 0 * * FRI#0              | must be 1 to 5
          0 0 * * FRI#6              | must be 1 to 5
          0 0 L-29 2 *               | the month "2" has no such day.
          @never                     | @annually, @daily
          unix:0 0 * * *             | one prefix
          quartz:spring:0 0 0 * * ?  | one prefix
          quartz:@daily              | or 7 with the year last, and has 1.
          quartz:0 0 * * ?           | and has 5.
          quartz:0 0 0 * * *         | Quartz needs ?
          quartz:0 0 0 ? * ?         | Quartz needs ?
          quartz:0 0 0 ? * 0         | It must be 1 to 7
          quartz:0 0 0 ? * 2#1,6     | no lists with L or #
          quartz:0 0/60 0 * * ?      | It must be 1 to 59.
          quartz:0 0 0 32W * ?       | It must be 1 to 31
          quartz:0 0 0 1 1 ? 1969    | It must be 1970 to 2999.
          quartz:0 0 0 1 1 ? 3000    | It must be 1970 to 2999.
          quartz:0 0 0 1 1 ? 2031-2030 | must go upwards
          quartz:0 0 0 29 2 ? 2027   | the year "2027" has no such day
          spring:0 0 * * *           | It needs 6 fields
          spring:0 0 0 1 1 ? 2030    | and has 7.
          spring:0 0 22-2 * * *      | must go upwards in Spring
          spring:0 */0 * * * *       | It must be at least 1.
          spring:0 0 0 1-7 * FRI#2   | has no such day on the day of week "FRI#2".
          """)
  void refusalGivesTheCause(String expression, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> CronFields.parse(expression))
        .withMessageContainingAll('"' + expression + '"', cause);
  }

  @ParameterizedTest
  @CsvSource({
    "0 0 L * 1-5, true",
    "@daily, true",
    "0 0 LW * *, false",
    "0 0 L-1 * *, false",
    "0 0 * * 5L, false",
    "0 0 * * 5#1, false",
    "spring:@daily, false"
  })
  void basicIsWhatTheFirstReleaseReads(String expression, boolean basic) {
    assertThat(CronFields.parse(expression).isBasic()).isEqualTo(basic);
  }

  @ParameterizedTest
  @CsvSource({
    "30 2 * * *, true, false",
    "* 30 0-22 * * *, true, false",
    "30 0-23 * * *, false, true",
    "0 */2 * * *, false, false",
    "*/5 2 * * *, false, false",
    "quartz:0 /5 2 * * ?, false, false"
  })
  void timesOfDayAreToldFromAPace(String expression, boolean fixed, boolean everyHour) {
    assertThat(CronFields.parse(expression))
        .returns(fixed, CronFields::isFixedTime)
        .returns(everyHour, CronFields::isEveryHour);
  }

  private static Stream<String> times(String expression) {
    CronFields fields = CronFields.parse(expression);
    return Stream.iterate(
            fields.firstFrom(LocalDateTime.of(2027, 1, 1, 0, 0)),
            Optional::isPresent,
            time -> fields.firstFrom(time.orElseThrow().plusSeconds(1)))
        .map(time -> time.orElseThrow().toString());
  }
}
