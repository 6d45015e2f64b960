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
 * A call, and when to submit it again and again. Each occurrence is submitted once, by whichever
 * worker of the namespace comes first. Immutable: each option returns a new schedule.
 *
 * <p>The schedule decides when a run is due, so its call may not have {@link Call#at}, {@link
 * Call#after} or dependencies.
 */
public final class Schedule {
  /** What decides the times. Later releases may add kinds. */
  public enum Kind {
    /** See {@link Schedule#cron}. */
    CRON,
    /** See {@link Schedule#every}. */
    EVERY,
    /** See {@link Schedule#perpetual}. */
    PERPETUAL
  }

  /** The highest limit of {@link #catchingUp}. */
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
   * Occurs at the times of a cron expression: minute, hour, day of month, month and day of week, as
   * Unix cron reads them. A sixth field in front gives the second. {@code @hourly}, {@code @daily},
   * {@code @weekly}, {@code @monthly} and {@code @yearly} stand for whole expressions. The prefix
   * {@code quartz:} or {@code spring:} has the rest read as that scheduler reads it.
   *
   * <p>A time that a clock change removes occurs when the gap ends, and a fixed time that it
   * repeats occurs the first time only. An expression for every hour keeps its pace through both.
   *
   * @throws IllegalArgumentException if the expression is invalid or can never occur; the message
   *     names the field
   */
  public static Schedule cron(String name, String expression, ZoneId zone, Call<?> call) {
    String text = CronFields.parse(expression).text();
    return of(name, new Times(Kind.CRON, text, requireNonNull(zone, "zone"), null), call);
  }

  /** Occurs one period after it is first put, and then each period, however long its runs take. */
  public static Schedule every(String name, Duration period, Call<?> call) {
    return of(name, new Times(Kind.EVERY, null, null, Checks.positive("period", period)), call);
  }

  /**
   * Occurs when it is first put, and then this long after each run ends, however it ends. The
   * interval may be zero. The handler can steer what follows through {@link
   * TaskContext#occurrence}.
   */
  public static Schedule perpetual(String name, Duration interval, Call<?> call) {
    Duration checked = Checks.notNegative("interval", interval);
    return of(name, new Times(Kind.PERPETUAL, null, null, checked), call);
  }

  /**
   * Submits an occurrence even if the run of the last has not ended. By default it is skipped.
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
   * Gives every occurrence a run of its own, however late, oldest first. Unless overlap is allowed,
   * each waits for the last to end, and is not skipped. {@link Occurrence#scheduledAt} tells them
   * apart.
   *
   * @param limit how many occurrences may be owed, from 1 to 1,000; older ones are skipped
   * @throws IllegalStateException if the schedule is perpetual
   */
  public Schedule catchingUp(int limit) {
    refuseIfPerpetual("catchingUp()");
    Checks.between("catch-up limit", limit, 1, MOST_CATCH_UPS);
    return new Schedule(name, times, call, overlap, true, OptionalInt.of(limit));
  }

  /** The name, which is the schedule's identity in its namespace. */
  public String name() {
    return name;
  }

  /** What decides the times. */
  public Kind kind() {
    return times.kind;
  }

  /** The expression of a cron schedule. */
  public Optional<String> expression() {
    return Optional.ofNullable(times.expression);
  }

  /** The time zone of a cron schedule. */
  public Optional<ZoneId> zone() {
    return Optional.ofNullable(times.zone);
  }

  /** The period or interval of any other schedule. */
  public Optional<Duration> interval() {
    return Optional.ofNullable(times.interval);
  }

  /** What each occurrence submits. */
  public Call<?> call() {
    return call;
  }

  /** Whether {@link #allowingOverlap} was called. */
  public boolean allowsOverlap() {
    return overlap;
  }

  /** True unless {@link #withoutCatchUp} was called. */
  public boolean catchesUp() {
    return catchUp;
  }

  /** The limit given to {@link #catchingUp}. */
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
