package dev.errand.testkit.contract;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.Retry;
import dev.errand.Schedule;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Which times the runs of a schedule stand for, when workers were away or are slow. */
abstract class CatchUpGroup extends RecurringGroup {
  /** The minute that each attempt stood for. */
  private final List<Long> minutes = new CopyOnWriteArrayList<>();

  private final TaskHandler<String, String> noting =
      (payload, context) -> {
        Instant time = context.occurrence().orElseThrow().scheduledAt();
        minutes.add(Duration.between(START, time).toMinutes());
        return payload;
      };

  CatchUpGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void oneRunForAllMissedTimesStandsForTheLatest() throws Exception {
    schedules.put(Schedule.cron(NAME, "0 * * * *", ZoneOffset.UTC, ECHO.call("x")));
    clock.advanceTo(minute(200));

    runTo(minute(240), worker(noting).start());

    assertThat(minutes).containsExactly(180L, 240L);
  }

  @Test
  void retryStandsForTheSameTimeAsTheFirstAttempt() throws Exception {
    TaskHandler<String, String> failingOnce =
        (payload, context) -> {
          noting.handle(payload, context);
          return context.attempt() == 1 ? FAILING.handle(payload, context) : payload;
        };
    Call<String> call = ECHO.call("x").retry(Retry.fixed(Duration.ofMinutes(3)));

    runTo(
        minute(14),
        worker(failingOnce).schedule(Schedule.every(NAME, Duration.ofMinutes(10), call)).start());

    assertThat(minutes).containsExactly(10L, 10L);
  }

  @Test
  void everyMissedTimeUpToTheLimitGetsARunOldestFirst() throws Exception {
    schedules.put(every(10, "x").catchingUp(3));
    clock.advanceTo(minute(55));

    runTo(minute(60), worker(noting).start());

    assertThat(minutes).containsExactly(30L, 40L, 50L, 60L);
  }

  @Test
  void occurrenceThatIsOwedWaitsForTheLastRunToEnd() throws Exception {
    BlockingHandler hold = hold();
    schedules.put(every(10, "x").catchingUp(5));
    clock.advanceTo(minute(25));
    Worker worker =
        worker(
                (payload, context) -> {
                  noting.handle(payload, context);
                  return hold.handle(payload, context);
                })
            .start();
    hold.awaitStarted(1);

    clock.advanceTo(minute(35));
    assertThat(info().nextAt()).contains(minute(20));
    hold.releaseAll();
    runTo(minute(35), worker);

    assertThat(minutes).containsExactly(10L, 20L, 30L);
    assertThat(hold.peak()).isEqualTo(1);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void missedTimesRunSideBySideWhereOverlapIsAllowed() {
    BlockingHandler hold = hold();
    schedules.put(every(10, "x").catchingUp(5).allowingOverlap());
    clock.advanceTo(minute(35));

    worker(hold).start();

    hold.awaitStarted(3);
    assertThat(info().nextAt()).contains(minute(40));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void changedLimitIsAChangeOfTheSchedule() throws Exception {
    schedules.put(every(10, "x").catchingUp(1));
    schedules.put(every(10, "x").catchingUp(2));
    clock.advanceTo(minute(35));

    runTo(minute(35), worker(noting).start());

    assertThat(minutes).containsExactly(20L, 30L);
  }
}
