package dev.errand.admin;

import dev.errand.Occurrence;
import dev.errand.Schedule;
import dev.errand.Schedules;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Optional;

/**
 * A stored schedule at one moment. Times are by the backend's clock.
 *
 * @param name its name
 * @param task the name of the task that it calls
 * @param kind what decides its times
 * @param expression its cron expression
 * @param zone the time zone of that expression
 * @param interval the period or interval in force, unless it is a cron schedule
 * @param state whether it submits occurrences
 * @param nextAt its next occurrence, which is past while no worker is open; empty unless it is
 *     active, while a perpetual schedule waits for its run to end, and after the last time of a
 *     cron expression that names years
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
    /** It does. */
    ACTIVE,
    /** It was {@linkplain Schedules#pause paused}. */
    PAUSED,
    /** Its handler {@linkplain Occurrence#stop stopped} it. */
    STOPPED
  }
}
