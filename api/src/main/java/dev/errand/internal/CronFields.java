package dev.errand.internal;

import static java.util.Objects.requireNonNull;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.format.TextStyle;
import java.time.temporal.ChronoUnit;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A validated, immutable cron expression, held as the values that each field allows. It is parsed
 * in this module so that {@code Schedule.cron} can reject an invalid one at once. Time zones are
 * left to the engine.
 */
public final class CronFields {
  private final String text;
  private final CronDialect dialect;
  private final BitSet seconds;
  private final BitSet minutes;
  private final BitSet hours;
  private final CronDays days;
  private final BitSet months;

  /** Null for every year. */
  private final @Nullable BitSet years;

  private final boolean hasWildcardTime;

  private CronFields(String text) {
    this.text = text;
    this.dialect = CronDialect.of(text);
    List<String> fields = dialect.split(text);
    this.seconds = CronUnit.SECOND.read(fields.get(0), dialect);
    this.minutes = CronUnit.MINUTE.read(fields.get(1), dialect);
    this.hours = CronUnit.HOUR.read(fields.get(2), dialect);
    this.days = new CronDays(fields.get(3), fields.get(5), dialect);
    this.months = CronUnit.MONTH.read(fields.get(4), dialect);
    this.years = fields.get(6).equals("*") ? null : CronUnit.YEAR.read(fields.get(6), dialect);
    this.hasWildcardTime = isStarred(fields.get(1)) || isStarred(fields.get(2));
    if (datesOfEveryCalendar().noneMatch(this::matches)) {
      throw new IllegalArgumentException(
          "It can never occur: the day of month field is %s, and the month %s has no such day%s."
              .formatted(
                  Text.quote(fields.get(3)),
                  Text.quote(fields.get(4)),
                  List.of("*", "?").contains(fields.get(5))
                      ? ""
                      : " on the day of week " + Text.quote(fields.get(5))));
    }
    if (years != null && firstFrom(LocalDateTime.of(CronUnit.YEAR.min, 1, 1, 0, 0)).isEmpty()) {
      throw new IllegalArgumentException(
          "It can never occur: the year " + Text.quote(fields.get(6)) + " has no such day.");
    }
  }

  /**
   * Reads an expression. One whose years have passed is valid.
   *
   * @throws IllegalArgumentException if it is invalid or can never occur
   */
  public static CronFields parse(String expression) {
    String spaced = requireNonNull(expression, "expression").strip().replaceAll("\\s+", " ");
    try {
      return new CronFields(spaced);
    } catch (IllegalArgumentException e) {
      String advice =
          parseInOtherDialects(spaced).findFirst().map(other -> " " + other.advice()).orElse("");
      throw new IllegalArgumentException(
          "The cron expression " + Text.quote(spaced) + " is refused. " + e.getMessage() + advice);
    }
  }

  /** The expression, with one space between its fields. */
  public String text() {
    return text;
  }

  /**
   * Whether the expression has no prefix, W or #, and uses L only for the last day of the month.
   * Every release can read such an expression.
   */
  public boolean isBasic() {
    return dialect == CronDialect.ERRAND && days.isBasic();
  }

  /** Whether the expression lists years, and so has a last occurrence. */
  public boolean hasYears() {
    return years != null;
  }

  /** Whether the hour field allows all 24. */
  public boolean isEveryHour() {
    return hours.cardinality() == 24;
  }

  /**
   * Whether the expression names fixed times of day, such as 02:30, rather than an interval, such
   * as every 5 minutes.
   */
  public boolean isFixedTime() {
    return !isEveryHour() && !hasWildcardTime;
  }

  /**
   * Returns a warning for each dialect that would read this unprefixed expression as different
   * dates.
   */
  public List<String> warnings() {
    return parseInOtherDialects(text)
        .filter(other -> datesOfEveryCalendar().anyMatch(day -> matches(day) != other.matches(day)))
        .map(
            other ->
                "Errand reads %s as %s. %s reads it as %s. %s"
                    .formatted(
                        Text.quote(text),
                        describeDates(),
                        other.dialect.title,
                        other.describeDates(),
                        other.advice()))
        .toList();
  }

  /** The first local time that matches, at or after this whole second. Empty after the last. */
  public Optional<LocalDateTime> firstFrom(LocalDateTime from) {
    LocalDateTime time = from;
    while (true) {
      int year = years == null ? time.getYear() : years.nextSetBit(Math.max(0, time.getYear()));
      if (years != null && year < 0) {
        return Optional.empty();
      } else if (year != time.getYear()) {
        time = LocalDateTime.of(year, 1, 1, 0, 0);
      } else if (!months.get(time.getMonthValue())) {
        time = time.truncatedTo(ChronoUnit.DAYS).withDayOfMonth(1).plusMonths(1);
      } else if (!days.matches(time.toLocalDate())) {
        time = time.truncatedTo(ChronoUnit.DAYS).plusDays(1);
      } else if (!hours.get(time.getHour())) {
        time = time.truncatedTo(ChronoUnit.HOURS).plusHours(1);
      } else if (!minutes.get(time.getMinute())) {
        time = time.truncatedTo(ChronoUnit.MINUTES).plusMinutes(1);
      } else if (!seconds.get(time.getSecond())) {
        time = time.plusSeconds(1);
      } else {
        return Optional.of(time);
      }
    }
  }

  private boolean matches(LocalDate date) {
    return months.get(date.getMonthValue()) && days.matches(date);
  }

  private String describeDates() {
    String names =
        CronDays.ranges(months, month -> Month.of(month).getDisplayName(TextStyle.FULL, Locale.US));
    return days.describe() + (months.cardinality() == 12 ? "" : ", in " + names);
  }

  private String advice() {
    return "For " + dialect.title + "'s reading, write " + Text.quote(text) + ".";
  }

  /**
   * Parses the expression in each other dialect that accepts it. None accepts one that already has
   * a prefix.
   */
  private static Stream<CronFields> parseInOtherDialects(String expression) {
    return CronDialect.PREFIXED.stream()
        .flatMap(
            other -> {
              try {
                return Stream.of(new CronFields(other.prefix + expression));
              } catch (IllegalArgumentException refused) {
                return Stream.empty();
              }
            });
  }

  /** In 28 years, a common and a leap year each begin on every day of the week. */
  private static Stream<LocalDate> datesOfEveryCalendar() {
    return LocalDate.of(2001, 1, 1).datesUntil(LocalDate.of(2029, 1, 1));
  }

  /** Quartz may leave out the star before a step. */
  private static boolean isStarred(String field) {
    return field.startsWith("*") || field.startsWith("/");
  }
}
