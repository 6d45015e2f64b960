package dev.errand.core.internal.schedule;

import static java.util.Objects.requireNonNull;

import dev.errand.Schedule;
import dev.errand.core.internal.platform.Timers;
import dev.errand.internal.CronFields;
import dev.errand.internal.Text;
import java.time.Instant;
import java.time.ZoneId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * When a schedule occurs. Part of a {@link StoredSchedule}.
 *
 * @param interval in milliseconds, and 0 for cron
 */
record ScheduleTimes(
    Schedule.Kind kind, @Nullable String expression, @Nullable ZoneId zone, long interval) {
  static final long NEVER = Long.MAX_VALUE;

  ScheduleTimes {
    requireNonNull(kind, "kind");
    if (kind == Schedule.Kind.CRON) {
      Cron.parse(requireNonNull(expression, "expression"));
      requireNonNull(zone, "zone");
    } else if (interval < (kind == Schedule.Kind.EVERY ? 1 : 0)) {
      throw new IllegalArgumentException("The interval is " + interval + " ms.");
    }
  }

  static ScheduleTimes of(Schedule schedule) {
    return new ScheduleTimes(
        schedule.kind(),
        schedule.expression().orElse(null),
        schedule.zone().orElse(null),
        schedule.interval().map(Timers::millis).orElse(0L));
  }

  /** The lowest format of a {@link StoredSchedule} whose readers know this expression. */
  int format() {
    return kind != Schedule.Kind.CRON || Cron.parse(requireNonNull(expression)).isBasic() ? 1 : 2;
  }

  /** Says if the expression has no time left, or means something else to Quartz or Spring. */
  List<String> warnings(LongSupplier now) {
    if (kind != Schedule.Kind.CRON) {
      return List.of();
    }
    CronFields fields = Cron.parse(requireNonNull(expression));
    return fields.hasYears() && successor(0).applyAsLong(now.getAsLong()) == NEVER
        ? List.of("The times of " + Text.quote(expression) + " have all passed.")
        : fields.warnings();
  }

  /**
   * Gives the first occurrence later than a time, or {@link #NEVER}, for a schedule that is not
   * perpetual.
   *
   * @param origin an occurrence, or when the schedule began; a fixed period keeps in step with it
   */
  LongUnaryOperator successor(long origin) {
    if (kind != Schedule.Kind.CRON) {
      return time -> origin + (Math.floorDiv(time - origin, interval) + 1) * interval;
    }
    Cron cron = new Cron(requireNonNull(expression), requireNonNull(zone));
    return time -> cron.next(Instant.ofEpochMilli(time)).map(Instant::toEpochMilli).orElse(NEVER);
  }

  /**
   * The oldest of the latest {@code count} occurrences up to now.
   *
   * @param first an occurrence that has passed; no earlier one counts
   */
  long oldestOfLatest(int count, long first, long now) {
    LongUnaryOperator successor = successor(first);
    // Looks back twice as far each time, since millions of occurrences may have passed.
    for (long window = 1; ; window *= 2) {
      boolean whole = window > now - first;
      Deque<Long> latest = new ArrayDeque<>();
      long time = whole ? first : successor.applyAsLong(now - window);
      for (; time <= now; time = successor.applyAsLong(time)) {
        latest.addLast(time);
        if (latest.size() > count) {
          latest.removeFirst();
        }
      }
      if (whole || latest.size() == count) {
        return latest.getFirst();
      }
    }
  }
}
