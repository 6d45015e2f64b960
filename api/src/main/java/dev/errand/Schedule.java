package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import dev.errand.internal.CronFields;
import dev.errand.internal.Text;
import java.time.Duration;
import java.time.ZoneId;
import java.util.Optional;
import java.util.OptionalInt;
import org.jspecify.annotations.Nullable;

/**
 * A named call that is submitted repeatedly: by a cron expression, at a fixed period, or after each
 * run ends. Store it with {@link Schedules#put} or {@link Worker.Builder#schedule}. Each occurrence
 * is submitted once, by whichever worker of the namespace gets to it first. Immutable: each option
 * returns a new schedule.
 *
 * <p>The schedule decides when a run is due, so its call may not have {@link Call#at}, {@link
 * Call#after} or dependencies. The factory methods throw {@link IllegalArgumentException} for such
 * a call.
 */
public final class Schedule {
  /** The ways in which a schedule's times are defined. Later releases may add kinds. */
  public enum Kind {
    /** The times of a cron expression; see {@link Schedule#cron}. */
    CRON,
    /** A fixed period; see {@link Schedule#every}. */
    EVERY,
    /** An interval after each run ends; see {@link Schedule#perpetual}. */
    PERPETUAL
  }

  /** The largest limit that {@link #catchingUp} accepts. */
  public static final int MOST_CATCH_UPS = 1000;

  private final String name;
  private final Times times;
  private final Call<?> call;
  private final boolean overlap;
  private final boolean catchUp;
  private final OptionalInt catchUpLimit;

  private Schedule(
      String name,
      Times times,
      Call<?> call,
      boolean overlap,
      boolean catchUp,
      OptionalInt catchUpLimit) {
    this.name = name;
    this.times = times;
    this.call = call;
    this.overlap = overlap;
    this.catchUp = catchUp;
    this.catchUpLimit = catchUpLimit;
  }

  /**
   * Creates a schedule that occurs at the times of a cron expression. The five fields are minute,
   * hour, day of month, month and day of week, as in Unix cron. An optional sixth field in front
   * gives the second. {@code @hourly}, {@code @daily}, {@code @weekly}, {@code @monthly} and
   * {@code @yearly} stand for whole expressions. After the prefix {@code quartz:} or {@code
   * spring:}, the expression is read as that scheduler reads it.
   *
   * <p>When the clocks go forward, a time that is skipped occurs at the end of the gap. When they
   * go back, a fixed time that is repeated occurs only the first time. An expression for every hour
   * keeps its interval through both changes.
   *
   * @throws IllegalArgumentException if the expression is invalid or can never occur; the message
   *     names the field
   */
  public static Schedule cron(String name, String expression, ZoneId zone, Call<?> call) {
    String text = CronFields.parse(expression).text();
    return of(name, new Times(Kind.CRON, text, requireNonNull(zone, "zone"), null), call);
  }

  /**
   * Creates a schedule with a fixed period. It first occurs one period after it is stored, and then
   * once in each period, however long its runs take.
   *
   * @throws IllegalArgumentException if the period is not positive
   */
  public static Schedule every(String name, Duration period, Call<?> call) {
    return of(name, new Times(Kind.EVERY, null, null, Checks.positive("period", period)), call);
  }

  /**
   * Creates a schedule whose runs follow one another. It first occurs when it is stored, and then
   * this interval after each run ends, however the run ends. The interval may be zero. The handler
   * can change the following runs through {@link TaskContext#occurrence}.
   */
  public static Schedule perpetual(String name, Duration interval, Call<?> call) {
    Duration checked = Checks.notNegative("interval", interval);
    return of(name, new Times(Kind.PERPETUAL, null, null, checked), call);
  }

  /**
   * Submits an occurrence even if the previous run has not ended. By default such an occurrence is
   * skipped.
   *
   * @throws IllegalStateException if the schedule is perpetual
   */
  public Schedule allowingOverlap() {
    refuseIfPerpetual("allowingOverlap()");
    return new Schedule(name, times, call, true, catchUp, catchUpLimit);
  }

  /**
   * Skips the occurrences that passed while no worker was there to submit them. By default one run
   * makes up for all of them.
   *
   * @throws IllegalStateException if the schedule is perpetual
   */
  public Schedule withoutCatchUp() {
    refuseIfPerpetual("withoutCatchUp()");
    return new Schedule(name, times, call, overlap, false, OptionalInt.empty());
  }

  /**
   * Gives every occurrence its own run, however late, oldest first. Unless overlap is allowed, each
   * waits for the previous run to end instead of being skipped. A handler tells the runs apart by
   * {@link Occurrence#scheduledAt}.
   *
   * @param limit how many missed occurrences are made up, from 1 to 1,000; older ones are skipped
   * @throws IllegalStateException if the schedule is perpetual
   * @throws IllegalArgumentException if the limit is out of range
   */
  public Schedule catchingUp(int limit) {
    refuseIfPerpetual("catchingUp()");
    Checks.between("catch-up limit", limit, 1, MOST_CATCH_UPS);
    return new Schedule(name, times, call, overlap, true, OptionalInt.of(limit));
  }

  /** Returns the name, which identifies the schedule in its namespace. */
  public String name() {
    return name;
  }

  /** Returns how the schedule's times are defined. */
  public Kind kind() {
    return times.kind;
  }

  /** Returns the cron expression, or empty for another kind of schedule. */
  public Optional<String> expression() {
    return Optional.ofNullable(times.expression);
  }

  /** Returns the time zone of the cron expression, or empty for another kind of schedule. */
  public Optional<ZoneId> zone() {
    return Optional.ofNullable(times.zone);
  }

  /** Returns the period or interval, or empty for a cron schedule. */
  public Optional<Duration> interval() {
    return Optional.ofNullable(times.interval);
  }

  /** Returns the call that each occurrence submits. */
  public Call<?> call() {
    return call;
  }

  /** Returns whether {@link #allowingOverlap} was called. */
  public boolean allowsOverlap() {
    return overlap;
  }

  /** Returns whether missed occurrences are made up, which {@link #withoutCatchUp} turns off. */
  public boolean catchesUp() {
    return catchUp;
  }

  /** Returns the limit given to {@link #catchingUp}, if any. */
  public OptionalInt catchUpLimit() {
    return catchUpLimit;
  }

  @Override
  public String toString() {
    return "Schedule[" + name + ", " + call.taskName() + "]";
  }

  private static Schedule of(String name, Times times, Call<?> call) {
    Checks.name("schedule name", name);
    Call.Options options = requireNonNull(call, "call").options();
    if (options.at().isPresent()
        || !options.after().isZero()
        || !options.dependencies().isEmpty()) {
      throw new IllegalArgumentException(
          "The call of the schedule %s has at(), after() or dependsOn(). Leave its time to it."
              .formatted(Text.quote(name)));
    }
    return new Schedule(name, times, call, false, true, OptionalInt.empty());
  }

  private void refuseIfPerpetual(String option) {
    if (times.kind == Kind.PERPETUAL) {
      throw new IllegalStateException(
          "%s does not apply to %s: each run of a perpetual schedule follows the last."
              .formatted(option, Text.quote(name)));
    }
  }

  private record Times(
      Kind kind, @Nullable String expression, @Nullable ZoneId zone, @Nullable Duration interval) {}
}
