package dev.errand.core;

import static java.util.Objects.requireNonNull;

import dev.errand.Schedule;
import dev.errand.core.internal.schedule.Cron;
import dev.errand.internal.CronFields;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Tells when a {@link Schedule#cron} would occur. It needs no backend. */
public final class CronPreview {
  private CronPreview() {}

  /**
   * The times after {@code from}, in order. The stream is lazy, and goes on to the year 9000, or to
   * the last of a Quartz expression's years.
   *
   * @throws IllegalArgumentException if the expression is invalid or can never occur, with the
   *     field named, or if {@code from} is before the year 1
   */
  public static Stream<Instant> times(String expression, ZoneId zone, Instant from) {
    Cron cron = new Cron(expression, requireNonNull(zone, "zone"));
    if (from.isBefore(Instant.parse("0001-01-02T00:00:00Z"))) {
      throw new IllegalArgumentException("The time " + from + " is too early for a calendar.");
    }
    return Stream.iterate(cron.next(from), Optional::isPresent, time -> time.flatMap(cron::next))
        .flatMap(Optional::stream);
  }

  /**
   * A warning for each of Quartz and Spring that takes the expression for other dates than Errand
   * does. Each is text for a person, with both readings. An expression with a prefix has none.
   *
   * @throws IllegalArgumentException if the expression is invalid or can never occur
   */
  public static List<String> warnings(String expression) {
    return CronFields.parse(expression).warnings();
  }
}
