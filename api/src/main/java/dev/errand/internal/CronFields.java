package dev.errand.internal;

import static java.util.Objects.requireNonNull;

import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.Month;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/**
 * A cron expression that has been checked, as the values that each field allows. It is read in this
 * module so that a bad one is refused where it is written. It knows nothing of time zones.
 *
 * @param text the expression, with one space between its fields
 * @param days 32 for the last day of the month
 * @param weekdays 0 for Sunday to 6 for Saturday
 */
public record CronFields(
    String text,
    Field seconds,
    Field minutes,
    Field hours,
    Field days,
    Field months,
    Field weekdays) {
  /** Stands for {@code L}, the last day of the month. */
  static final int LAST_DAY = 32;

  private static final Map<String, String> SHORTHANDS =
      Map.of(
          "@hourly", "0 * * * *",
          "@daily", "0 0 * * *",
          "@midnight", "0 0 * * *",
          "@weekly", "0 0 * * 0",
          "@monthly", "0 0 1 * *",
          "@yearly", "0 0 1 1 *",
          "@annually", "0 0 1 1 *");

  /**
   * Reads an expression.
   *
   * @throws IllegalArgumentException if it is invalid or can never occur
   */
  public static CronFields parse(String expression) {
    String text = requireNonNull(expression, "expression").strip().replaceAll("\\s+", " ");
    try {
      return read(text);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "The cron expression " + Text.quote(text) + " is refused. " + e.getMessage());
    }
  }

  /** The first local time that matches, at or after this whole second. */
  public LocalDateTime firstFrom(LocalDateTime from) {
    LocalDateTime time = from;
    while (true) {
      if (!matches(time.toLocalDate())) {
        time = time.truncatedTo(ChronoUnit.DAYS).plusDays(1);
      } else if (!hours.has(time.getHour())) {
        time = time.truncatedTo(ChronoUnit.HOURS).plusHours(1);
      } else if (!minutes.has(time.getMinute())) {
        time = time.truncatedTo(ChronoUnit.MINUTES).plusMinutes(1);
      } else if (!seconds.has(time.getSecond())) {
        time = time.plusSeconds(1);
      } else {
        return time;
      }
    }
  }

  private boolean matches(LocalDate date) {
    if (!months.has(date.getMonthValue())) {
      return false;
    }
    boolean day =
        days.has(date.getDayOfMonth())
            || (days.has(LAST_DAY) && date.getDayOfMonth() == date.lengthOfMonth());
    boolean weekday = weekdays.has(date.getDayOfWeek().getValue() % 7);
    return eitherDay() ? day || weekday : day && weekday;
  }

  /** Unix cron needs only one of the two day fields to match, unless either starts with a star. */
  private boolean eitherDay() {
    return !days.starred && !weekdays.starred;
  }

  private static CronFields read(String text) {
    String full = text.startsWith("@") ? SHORTHANDS.get(text.toLowerCase(Locale.ROOT)) : text;
    if (full == null) {
      throw new IllegalArgumentException(
          "The shorthands are " + String.join(", ", new TreeSet<>(SHORTHANDS.keySet())) + ".");
    }
    String[] parts = full.split(" ", -1);
    if (parts.length != 5 && parts.length != 6) {
      throw new IllegalArgumentException(
          ("It needs 5 fields (minute, hour, day of month, month, day of week), or 6 with the"
                  + " second first, and has %s.")
              .formatted(full.isEmpty() ? 0 : parts.length));
    }
    int at = parts.length - 5;
    CronFields fields =
        new CronFields(
            text,
            CronUnit.SECOND.read(at == 0 ? "0" : parts[0]),
            CronUnit.MINUTE.read(parts[at]),
            CronUnit.HOUR.read(parts[at + 1]),
            CronUnit.DAY.read(parts[at + 2]),
            CronUnit.MONTH.read(parts[at + 3]),
            CronUnit.WEEKDAY.read(parts[at + 4]));
    if (!fields.eitherDay() && !fields.hasDate()) {
      throw new IllegalArgumentException(
          "It can never occur: the day of month field is %s, and the month %s has no such day."
              .formatted(Text.quote(parts[at + 2]), Text.quote(parts[at + 3])));
    }
    return fields;
  }

  /** Each date that exists falls on every day of the week in some year, so a search for it ends. */
  private boolean hasDate() {
    int firstDay = Long.numberOfTrailingZeros(days.values);
    return days.has(LAST_DAY)
        || Arrays.stream(Month.values())
            .anyMatch(month -> months.has(month.getValue()) && firstDay <= month.maxLength());
  }

  /**
   * One field.
   *
   * @param values a bit for each value that it allows, and at least one
   * @param starred whether its text starts with a star
   */
  public record Field(long values, boolean starred) {
    boolean has(int value) {
      return (values & (1L << value)) != 0;
    }
  }
}
