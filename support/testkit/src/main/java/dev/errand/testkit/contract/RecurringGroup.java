package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.LONG;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Schedule;
import dev.errand.Schedules;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.admin.ScheduleInfo;
import dev.errand.testkit.VirtualClock;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;

/** The base of the groups for schedules. Their clients share a virtual clock. */
abstract class RecurringGroup extends EngineGroup {
  static final Instant START = Instant.parse("2027-03-13T00:00:00Z");
  static final Duration MINUTE = Duration.ofMinutes(1);
  static final String NAME = "recurring";

  final VirtualClock clock = VirtualClock.startingAt(START);
  final Errand timed = connectTimed();
  final Schedules schedules = timed.schedules();

  /** What {@link #noted} has handled, each as its payload and the minutes since the start. */
  final List<String> seen = new CopyOnWriteArrayList<>();

  final TaskHandler<String, String> noted =
      (payload, context) -> {
        seen.add(payload + "@" + Duration.between(START, clock.instant()).toMinutes());
        return payload;
      };

  RecurringGroup(Sandbox sandbox) {
    super(sandbox);
  }

  final Errand connectTimed() {
    return connect(builder -> builder.timeSource(clock));
  }

  /** A worker of its own client, with a lease that no move of the clock outlasts. */
  final Worker.Builder worker(TaskHandler<String, String> handler) {
    return worker(connectTimed(), handler);
  }

  static Worker.Builder worker(Errand client, TaskHandler<String, String> handler) {
    return client.worker().handle(ECHO, handler).lease(Duration.ofDays(1000));
  }

  static Schedule every(int minutes, String payload) {
    return Schedule.every(NAME, Duration.ofMinutes(minutes), ECHO.call(payload));
  }

  static Schedule perpetual(int minutes, Call<?> call) {
    return Schedule.perpetual(NAME, Duration.ofMinutes(minutes), call);
  }

  static Instant minute(int minutes) {
    return START.plus(Duration.ofMinutes(minutes));
  }

  final ScheduleInfo info() {
    return schedules.get(NAME).orElseThrow();
  }

  final Run<String> lastRun() {
    return timed.findById(ECHO, info().lastRunId().orElseThrow()).orElseThrow();
  }

  /** Moves the clock from timer to timer, and lets the workers finish at each. */
  final void runTo(Instant end, Worker... workers) throws InterruptedException, TimeoutException {
    while (true) {
      for (Worker worker : workers) {
        worker.awaitIdle(LONG);
      }
      if (!clock.instant().isBefore(end)) {
        return;
      }
      clock.advanceTo(clock.nextTimer().filter(end::isAfter).orElse(end));
    }
  }
}
