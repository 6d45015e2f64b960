package dev.errand.core;

import static java.time.ZoneOffset.UTC;
import static org.assertj.core.api.Assertions.assertThat;

import java.text.ParseException;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZonedDateTime;
import java.util.Date;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Random;
import java.util.TimeZone;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.springframework.scheduling.support.CronExpression;

/** Compares the dialects with Quartz's and Spring's own classes, in UTC. */
@ExtendWith(Seed.class)
class CronDialectPropertyTest {
  private static final int CASES = Integer.getInteger("errand.cases", 400);
  private static final List<String> MONTHS =
      List.of("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV dec".split(" "));
  private static final List<String> DAYS = List.of("SUN MON TUE WED THU FRI sat".split(" "));

  /** Quartz gives up a hundred years from today. */
  private static final Instant END = Instant.parse("2090-01-01T00:00:00Z");

  private final Random random = new Random(Seed.VALUE);

  @Test
  void quartzPrefixRefusesWhatQuartzRefusesAndGivesItsTimes() {
    compare(
        "quartz:",
        CronDialectPropertyTest::quartz,
        () -> {
          String day =
              oneOf(field(1, 31), field(1, 31), fromEnd(), nearest(), "L-" + any(0, 26) + "W");
          String weekday = oneOf(weekdays(), weekdays(), nthWeekday(), "L", "/" + any(1, 8));
          String days = oneOf(day + " %s ?", "? %s " + weekday);
          String both = random.nextInt(20) == 0 ? oneOf("? %s ?", "* %s *") : days;
          String year = oneOf("", "", " *", " " + field(2020, 2040));
          return both.formatted(months()) + year;
        });
  }

  @Test
  void springPrefixRefusesWhatSpringRefusesAndGivesItsTimes() {
    compare(
        "spring:",
        CronDialectPropertyTest::spring,
        () -> {
          String day =
              oneOf("?", "*", field(1, 31), fromEnd(), nearest(), any(1, 31) + "," + fromEnd());
          String weekday =
              oneOf(
                  "?", "*", weekdays(), weekdays(), nthWeekday() + "," + weekdays(), nthWeekday());
          return day + " " + months() + " " + (day.matches("[0-9]+W") ? "*" : weekday);
        });
  }

  @Test
  void warningIsGivenExactlyWhereADialectHasOtherDates() {
    Instant from = Instant.parse("2027-01-01T00:00:00Z");
    int warned = 0;
    for (int i = 0; i < CASES / 2; i++) {
      String days = oneOf("?", "?", "*", field(1, 31), fromEnd());
      String text = "0 0 9 " + days + " " + months() + " " + oneOf("?", weekdays(), nthWeekday());
      List<Instant> own = errand(text, from, 200).orElse(List.of());
      if (own.isEmpty()) {
        continue;
      }
      String warnings = String.join("\n", CronPreview.warnings(text));
      assertThat(List.of(warnings.contains("Quartz reads"), warnings.contains("Spring reads")))
          .as("%s: %s", text, warnings)
          .containsExactly(differs(quartz(text), from, own), differs(spring(text), from, own));
      warned += warnings.isEmpty() ? 0 : 1;
    }
    assertThat(warned).isBetween(CASES / 20, CASES / 3);
  }

  private void compare(
      String prefix,
      Function<String, Optional<UnaryOperator<Instant>>> oracle,
      Supplier<String> expressions) {
    int occurring = 0;
    for (int i = 0; i < CASES; i++) {
      String dates = expressions.get();
      Instant some = Instant.parse("2024-01-01T00:00:00Z").plusSeconds(any(0, 300_000_000));
      // With W, both libraries lose some times, depending on when they are asked.
      boolean moved = dates.matches("[^ ]*W .*");
      Instant from =
          moved ? some.atZone(UTC).withDayOfMonth(1).with(LocalTime.MIN).toInstant() : some;
      String text = time(!moved && random.nextInt(4) == 0) + dates;
      List<Instant> expected =
          oracle.apply(text).map(next -> times(next, from, 12)).orElse(List.of());

      assertThat(errand(prefix + text, from, 12).orElse(List.of()))
          .as("%s%s from %s", prefix, text, from)
          .isEqualTo(expected);
      occurring += expected.isEmpty() ? 0 : 1;
    }
    assertThat(occurring).isBetween(CASES / 3, CASES - 1);
  }

  private static boolean differs(
      Optional<UnaryOperator<Instant>> oracle, Instant from, List<Instant> own) {
    return oracle
        .map(next -> times(next, from, 200))
        .filter(theirs -> !theirs.isEmpty() && !theirs.equals(own))
        .isPresent();
  }

  private static List<Instant> times(UnaryOperator<Instant> next, Instant from, int count) {
    return Stream.iterate(next.apply(from), Objects::nonNull, next)
        .takeWhile(END::isAfter)
        .limit(count)
        .toList();
  }

  private static Optional<List<Instant>> errand(String text, Instant from, int count) {
    try {
      return Optional.of(
          CronPreview.times(text, UTC, from).takeWhile(END::isAfter).limit(count).toList());
    } catch (IllegalArgumentException refused) {
      return Optional.empty();
    }
  }

  private static Optional<UnaryOperator<Instant>> quartz(String text) {
    try {
      org.quartz.CronExpression cron = new org.quartz.CronExpression(text);
      cron.setTimeZone(TimeZone.getTimeZone(UTC));
      return Optional.of(
          after -> {
            Date next = cron.getNextValidTimeAfter(Date.from(after));
            return next == null ? null : next.toInstant();
          });
    } catch (ParseException refused) {
      return Optional.empty();
    }
  }

  private static Optional<UnaryOperator<Instant>> spring(String text) {
    if (!CronExpression.isValidExpression(text)) {
      return Optional.empty();
    }
    CronExpression cron = CronExpression.parse(text);
    return Optional.of(
        after -> {
          ZonedDateTime next = cron.next(after.atZone(UTC));
          return next == null ? null : next.toInstant();
        });
  }

  /** Mostly once a day, so that a few times cover several dates. */
  private String time(boolean often) {
    return often
        ? field(0, 59) + " " + field(0, 59) + " " + field(0, 23) + " "
        : any(0, 59) + " " + any(0, 59) + " " + any(0, 23) + " ";
  }

  private String months() {
    return oneOf("*", "*", field(1, 12), field(() -> MONTHS.get(any(0, 11))));
  }

  private String weekdays() {
    return oneOf(field(0, 7), field(() -> DAYS.get(any(0, 6))));
  }

  private String nthWeekday() {
    return oneOf("" + any(1, 7), DAYS.get(any(0, 6))) + oneOf("L", "#" + any(1, 5));
  }

  private String fromEnd() {
    return oneOf("L", "LW", "L-" + any(1, 27));
  }

  private String nearest() {
    return oneOf("1", "" + any(1, 27)) + "W";
  }

  private String field(int least, int most) {
    return field(() -> String.valueOf(any(least, most)));
  }

  private String field(Supplier<String> value) {
    String step = "/" + (random.nextInt(8) == 0 ? oneOf("0", "13", "60") : any(1, 6));
    return switch (random.nextInt(7)) {
      case 0 -> "*";
      case 1 -> "*" + step;
      case 2 -> value.get();
      case 3 -> value.get() + step;
      case 4 -> value.get() + "-" + value.get();
      case 5 -> value.get() + "-" + value.get() + step;
      default -> value.get() + "," + field(value);
    };
  }

  private int any(int least, int most) {
    return random.nextInt(least, most + 1);
  }

  private String oneOf(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
