package dev.errand.admin;

import dev.errand.Occurrence;
import dev.errand.Schedule;
import dev.errand.Schedules;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Optional;

/**
 * A snapshot of a stored schedule. Times are by the backend's clock.
 *
 * @param name its name
 * @param task the name of the task that it calls
 * @param kind how its times are defined
 * @param expression its cron expression
 * @param zone the time zone of that expression
 * @param interval the period or interval in force, unless it is a cron schedule
 * @param state whether it submits occurrences
 * @param nextAt the time of its next occurrence, which can be in the past while no worker is open.
 *     It is empty if the schedule is not active, if it is perpetual and waits for its run to end,
 *     or if its cron expression has no time left.
 * @param lastAt when its last run was due
 * @param lastRunId the id of that run, which may be past its retention
 */
public record ScheduleInfo(
    String name,
    String task,
    Schedule.Kind kind,
    Optional<String> expression,
    Optional<ZoneId> zone,
    Optional<Duration> interval,
    State state,
    Optional<Instant> nextAt,
    Optional<Instant> lastAt,
    Optional<String> lastRunId) {
  /** Whether a schedule submits occurrences. */
  public enum State {
    /** The schedule submits occurrences. */
    ACTIVE,
    /** The schedule was {@linkplain Schedules#pause paused}. */
    PAUSED,
    /** The schedule's handler {@linkplain Occurrence#stop stopped} it. */
    STOPPED
  }
}
