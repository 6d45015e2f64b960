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

/**
 * Lists the times of a {@linkplain Schedule#cron cron expression}, so that you can check it before
 * you schedule it. It needs no backend.
 */
public final class CronPreview {
  private CronPreview() {}

  /**
   * Returns the occurrences later than {@code from}, in order. The stream is lazy, so limit it: it
   * continues to the year 9000, or to the last year that a Quartz expression names.
   *
   * @throws IllegalArgumentException if the expression is invalid or can never occur, in which case
   *     the message names the field; or if {@code from} is before 2 January of the year 1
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
   * Returns a warning for each of Quartz and Spring that would read the expression as different
   * dates than Errand does. Each warning is text for a person, and gives both readings. An
   * expression with a {@code quartz:} or {@code spring:} prefix has no warnings.
   *
   * @throws IllegalArgumentException if the expression is invalid or can never occur
   */
  public static List<String> warnings(String expression) {
    return CronFields.parse(expression).warnings();
  }
}
