package dev.errand.core.internal.schedule;

import static java.util.Objects.requireNonNull;

import dev.errand.Schedule;
import dev.errand.core.internal.call.CallConverter;
import dev.errand.internal.Checks;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A schedule as it was put. Part of a {@link StoredSchedule}.
 *
 * @param catchUpLimit see {@link Schedule#catchingUp}
 */
public record ScheduleDefinition(
    ScheduleTimes times,
    boolean overlap,
    boolean catchUp,
    @Nullable Integer catchUpLimit,
    ScheduledCall call) {
  public ScheduleDefinition {
    requireNonNull(times, "times");
    requireNonNull(call, "call");
    if (catchUpLimit != null) {
      Checks.between("catch-up limit", catchUpLimit, 1, Schedule.MOST_CATCH_UPS);
    }
  }

  /**
   * Checks and converts a schedule, without the backend.
   *
   * @throws IllegalArgumentException if its call cannot be stored
   */
  public static ScheduleDefinition of(CallConverter calls, Schedule schedule) {
    return new ScheduleDefinition(
        ScheduleTimes.of(schedule),
        schedule.allowsOverlap(),
        schedule.catchesUp(),
        schedule.catchUpLimit().stream().boxed().findFirst().orElse(null),
        ScheduledCall.of(calls, schedule.call()));
  }

  /** The lowest format of a {@link StoredSchedule} whose readers know all of this. */
  int format() {
    return catchUpLimit == null ? times.format() : 2;
  }

  boolean sameAs(ScheduleDefinition other) {
    return times.equals(other.times)
        && overlap == other.overlap
        && catchUp == other.catchUp
        && Objects.equals(catchUpLimit, other.catchUpLimit)
        && call.sameAs(other.call);
  }
}
