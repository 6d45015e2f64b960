package dev.errand.core.internal.schedule;

import dev.errand.Call;
import dev.errand.Occurrence;
import dev.errand.Schedule;
import dev.errand.core.internal.call.RunOptions;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Timers;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * Implements {@link Occurrence}. A handler's changes are written straight to the schedule's
 * document, so they are stored before anyone can see the run's ending.
 *
 * @param dueAt stands in for the scheduled time of a run that an earlier release submitted
 * @param lost whether the attempt no longer holds its run
 */
public record RunOccurrence(
    Engine engine, RunOptions.Origin origin, long dueAt, BooleanSupplier lost)
    implements Occurrence {
  @Override
  public String schedule() {
    return origin.schedule();
  }

  @Override
  public Instant scheduledAt() {
    return Instant.ofEpochMilli(origin.scheduledAt() == null ? dueAt : origin.scheduledAt());
  }

  @Override
  public boolean nextCall(Call<?> call) {
    Schedule checked = Schedule.perpetual(origin.schedule(), Duration.ZERO, call);
    ScheduledCall next = ScheduledCall.of(engine.calls, checked.call());
    return changeSchedule(schedule -> schedule.steeredCall = next);
  }

  @Override
  public boolean nextInterval(Duration interval) {
    long millis = Timers.millis(Checks.notNegative("interval", interval));
    return changeSchedule(schedule -> schedule.steeredInterval = millis);
  }

  @Override
  public boolean stop() {
    return changeSchedule(schedule -> schedule.stopped = true);
  }

  private boolean changeSchedule(Consumer<StoredSchedule> edit) {
    if (!origin.perpetual()) {
      throw new IllegalStateException(
          "The schedule %s is not perpetual. Change it through Errand.schedules()."
              .formatted(Text.quote(origin.schedule())));
    }
    return new ScheduleAdmin(engine)
        .change(
            origin.schedule(),
            schedule -> {
              boolean allowed =
                  origin.occurrence().equals(schedule.steerer)
                      && schedule.nextAt == StoredSchedule.AFTER_LAST_RUN
                      && !lost.getAsBoolean();
              if (allowed) {
                edit.accept(schedule);
              }
              return allowed;
            });
  }
}
