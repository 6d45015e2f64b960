package dev.errand.core;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

/**
 * Compares random expressions with an oracle that watches a wall clock tick. A field's text and its
 * values are made side by side, so the oracle shares no parser with the code that it checks.
 */
@ExtendWith(Seed.class)
class CronPropertyTest {
  private static final int CASES = Integer.getInteger("errand.cases", 600);
  private static final List<String> ZONES =
      List.of(
          "America/New_York",
          "Europe/Berlin",
          "Australia/Lord_Howe",
          "America/Santiago",
          "America/Havana",
          "Antarctica/Troll");

  private final Random random = new Random(Seed.VALUE);

  @Test
  void timesAroundClockChangesAreThoseOfAWallClock() {
    for (int i = 0; i < CASES; i++) {
      ZoneId zone = ZoneId.of(ZONES.get(random.nextInt(ZONES.size())));
      Instant change = requireNonNull(zone.getRules().nextTransition(someDay())).getInstant();
      Instant from = change.plusSeconds(random.nextInt(-30_000, 5000));
      Instant to = change.plus(Duration.ofDays(2));
      Field hours = random.nextBoolean() ? field(0, 23) : range(0, 23, 23, random.nextInt(4), 1);
      Expression cron = new Expression(field(0, 59), hours, any(1, 31), any(1, 12), field(0, 6));

      assertThat(CronPreview.times(cron.text(), zone, from).takeWhile(to::isAfter).toList())
          .as("%s in %s from %s", cron.text(), zone, from)
          .isEqualTo(cron.watch(zone, from, to));
    }
  }

  @Test
  void datesAreThoseOfACalendar() {
    for (int i = 0; i < CASES; i++) {
      Field days = random.nextInt(5) == 0 ? field(1, 31).or(Field.LAST_DAY) : field(1, 31);
      Field weekdays = random.nextInt(5) == 0 ? Field.SEVEN.or(field(0, 6)) : field(0, 6);
      Field noon = range(0, 23, 12, 12, 1);
      Expression cron = new Expression(range(0, 59, 0, 0, 1), noon, days, field(1, 12), weekdays);
      Instant from = someDay();
      List<LocalDate> expected =
          Stream.iterate(LocalDate.ofInstant(from, ZoneOffset.UTC), date -> date.plusDays(1))
              .limit(40 * 366)
              .filter(cron::matches)
              .limit(25)
              .toList();

      assertThat(dates(cron, from, Math.max(1, expected.size())))
          .as("%s from %s", cron.text(), from)
          .isEqualTo(expected);
    }
  }

  @Test
  void secondsAreThoseOfAClock() {
    for (int i = 0; i < CASES; i++) {
      Field seconds = field(0, 59);
      Field minutes = field(0, 59);
      String text = seconds.text + " " + minutes.text + " * * * *";
      Instant from = someDay().minusSeconds(random.nextInt(3600));
      List<Instant> expected =
          Stream.iterate(from.plusSeconds(1), time -> time.plusSeconds(1))
              .filter(time -> seconds.has((int) (time.getEpochSecond() % 60)))
              .filter(time -> minutes.has((int) (time.getEpochSecond() / 60 % 60)))
              .limit(10)
              .toList();

      assertThat(CronPreview.times(text, ZoneOffset.UTC, from).limit(10).toList())
          .as("%s from %s", text, from)
          .isEqualTo(expected);
    }
  }

  /** None if the expression is refused as impossible. */
  private static List<LocalDate> dates(Expression cron, Instant from, int count) {
    try {
      return CronPreview.times(cron.text(), ZoneOffset.UTC, from)
          .limit(count)
          .map(time -> LocalDate.ofInstant(time, ZoneOffset.UTC))
          .toList();
    } catch (IllegalArgumentException e) {
      assertThat(e).hasMessageContaining("can never occur");
      return List.of();
    }
  }

  private Instant someDay() {
    return Instant.parse("2020-01-01T00:00:00Z").plus(Duration.ofDays(random.nextInt(5000)));
  }

  private Field field(int least, int most) {
    int one = random.nextInt(least, most + 1);
    int other = random.nextInt(least, most + 1);
    int step = random.nextInt(2, 7);
    return switch (random.nextInt(7)) {
      case 0, 1 -> any(least, most);
      case 2 -> new Field("*/" + step, range(least, most, least, most, step).values);
      case 3 -> range(least, most, one, one, 1);
      case 4 -> range(least, most, one, other, 1);
      case 5 -> range(least, most, one, other, step);
      default -> range(least, most, one, one, 1).or(field(least, most));
    };
  }

  private static Field any(int least, int most) {
    return new Field("*", range(least, most, least, most, 1).values);
  }

  private static Field range(int least, int most, int from, int to, int step) {
    List<Integer> walk = new ArrayList<>(List.of(from));
    for (int value = from; value != to; walk.add(value)) {
      value = value == most ? least : value + 1;
    }
    Set<Integer> values = new HashSet<>();
    for (int i = 0; i < walk.size(); i += step) {
      values.add(walk.get(i));
    }
    String text = from == to && step == 1 ? String.valueOf(from) : from + "-" + to;
    return new Field(step == 1 ? text : text + "/" + step, values);
  }

  private record Field(String text, Set<Integer> values) {
    static final Field LAST_DAY = new Field("L", Set.of(-1));
    static final Field SEVEN = new Field("7", Set.of(0));

    Field or(Field other) {
      Set<Integer> both = new HashSet<>(values);
      both.addAll(other.values);
      return new Field(text + "," + other.text, both);
    }

    boolean has(int value) {
      return values.contains(value);
    }

    boolean starred() {
      return text.startsWith("*");
    }
  }

  private record Expression(Field minutes, Field hours, Field days, Field months, Field weekdays) {
    String text() {
      return String.join(" ", minutes.text, hours.text, days.text, months.text, weekdays.text);
    }

    boolean matches(LocalDate date) {
      boolean day =
          days.has(date.getDayOfMonth())
              || (days.has(-1) && date.getDayOfMonth() == date.lengthOfMonth());
      boolean weekday = weekdays.has(date.getDayOfWeek().getValue() % 7);
      return months.has(date.getMonthValue())
          && (days.starred() || weekdays.starred() ? day && weekday : day || weekday);
    }

    boolean matches(LocalDateTime time) {
      return minutes.has(time.getMinute())
          && hours.has(time.getHour())
          && matches(time.toLocalDate());
    }

    /** Looks at the clock each real minute, and remembers the latest time that it has shown. */
    List<Instant> watch(ZoneId zone, Instant from, Instant to) {
      boolean hourly = hours.values.size() == 24;
      boolean repeats = hourly || hours.starred() || minutes.starred();
      List<Instant> times = new ArrayList<>();
      Instant start = from.truncatedTo(ChronoUnit.MINUTES).minus(Duration.ofHours(6));
      LocalDateTime latest = LocalDateTime.ofInstant(start, zone);
      for (Instant now = start; now.isBefore(to); now = now.plusSeconds(60)) {
        LocalDateTime shown = LocalDateTime.ofInstant(now, zone);
        boolean occurs = repeats && matches(shown);
        while (latest.isBefore(shown)) {
          latest = latest.plusMinutes(1);
          occurs |= !hourly && matches(latest);
        }
        if (occurs && now.isAfter(from)) {
          times.add(now);
        }
      }
      return times;
    }
  }
}
