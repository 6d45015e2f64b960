package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.Cooldown;
import dev.errand.Errand;
import dev.errand.Priority;
import dev.errand.Run;
import dev.errand.RunEvent;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Scatter;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.Strike;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** When the occurrences of cron and fixed-period schedules run, and when they do not. */
abstract class ScheduleGroup extends RecurringGroup {
  private static final ZoneId NEW_YORK = ZoneId.of("America/New_York");

  ScheduleGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void eachOccurrenceRunsOnceHoweverManyWorkersThereAre() throws Exception {
    Schedule schedule = every(1, "x").allowingOverlap();
    Worker[] workers =
        Waits.together(3, i -> worker(noted).schedule(schedule).start()).toArray(Worker[]::new);

    for (int i = 1; i <= 10; i++) {
      clock.advance(MINUTE);
      int count = i;
      eventually(() -> assertThat(seen).hasSize(count));
    }
    runTo(minute(10), workers);

    assertThat(seen).isEqualTo(IntStream.rangeClosed(1, 10).mapToObj(i -> "x@" + i).toList());
  }

  @Test
  void scheduleRunsInRealTimeWithNoOneAskingTheWorker() {
    List<Instant> times = new CopyOnWriteArrayList<>();
    start(
        ECHO,
        (payload, context) -> {
          times.add(context.dueAt());
          return payload;
        });

    errand.schedules().put(Schedule.every(NAME, BRIEF, ECHO.call("x")));

    eventually(() -> assertThat(times).hasSizeGreaterThan(2));
    assertThat(List.copyOf(times)).isSorted().doesNotHaveDuplicates();
  }

  @Test
  @Tag(ENGINE_ONLY)
  void timeThatAClockChangeRemovesRunsOnceWhenTheGapEnds() throws Exception {
    assertThat(dueTimes("30 2 * * *", "2027-03-14T00:00:00Z", Duration.ofDays(2)))
        .containsExactly("2027-03-14T07:00:00Z", "2027-03-15T06:30:00Z");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void fixedTimeThatAClockChangeRepeatsRunsOnce() throws Exception {
    assertThat(dueTimes("30 1 * * *", "2027-11-07T00:00:00Z", Duration.ofDays(1)))
        .containsExactly("2027-11-07T05:30:00Z");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void everyMinuteRunsEachRealMinuteIntoARepeatedHour() throws Exception {
    assertThat(dueTimes("* * * * *", "2027-11-07T05:58:00Z", Duration.ofMinutes(3)))
        .containsExactly("2027-11-07T05:59:00Z", "2027-11-07T06:00:00Z", "2027-11-07T06:01:00Z");
  }

  @Test
  void occurrenceIsSkippedWhileTheLastRunHasNotEnded() throws Exception {
    BlockingHandler hold = hold();
    Worker worker = worker(hold).schedule(every(1, "x")).start();
    clock.advance(MINUTE);
    hold.awaitStarted(1);

    clock.advance(MINUTE);
    eventually(() -> assertThat(info().nextAt()).contains(minute(3)));
    hold.releaseAll();
    runTo(minute(2), worker);

    assertThat(hold.started()).hasSize(1);
    runTo(minute(3), worker);
    assertThat(hold.started()).hasSize(2);
  }

  @Test
  void occurrenceWaitsForACancelledRunThatIsStillExecuting() {
    BlockingHandler hold = stubbornHold();
    worker(hold).schedule(every(1, "x")).start();
    clock.advance(MINUTE);
    hold.awaitStarted(1);
    lastRun().cancel();

    clock.advance(MINUTE);

    eventually(() -> assertThat(lastRun().status().state()).isEqualTo(RunState.WAITING));
    hold.releaseAll();
    hold.awaitStarted(2);
    assertThat(hold.peak()).isEqualTo(1);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void occurrencesOverlapWhereTheScheduleAllowsIt() {
    BlockingHandler hold = hold();
    worker(hold).schedule(every(1, "x").allowingOverlap()).start();
    clock.advance(MINUTE);
    hold.awaitStarted(1);

    clock.advance(MINUTE);

    hold.awaitStarted(2);
    assertThat(hold.peak()).isEqualTo(2);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void oneRunMakesUpForDowntimeAndThePeriodKeepsItsStep() throws Exception {
    schedules.put(every(10, "x"));
    clock.advanceTo(minute(55));

    runTo(minute(70), worker(noted).start());

    assertThat(seen).containsExactly("x@55", "x@60", "x@70");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void noRunMakesUpForDowntimeWithoutCatchUp() throws Exception {
    schedules.put(every(10, "x").withoutCatchUp());
    clock.advanceTo(minute(55));

    runTo(minute(70), worker(noted).start());

    assertThat(seen).containsExactly("x@60", "x@70");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void occurrenceThatIsOnTimeAfterDowntimeIsNoCatchUp() throws Exception {
    schedules.put(
        Schedule.cron(NAME, "*/10 * * * *", ZoneOffset.UTC, ECHO.call("x")).withoutCatchUp());
    clock.advanceTo(minute(50));

    runTo(minute(50), worker(noted).start());

    assertThat(seen).containsExactly("x@50");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void struckScheduleResumesByItselfAfterTheRestore() throws Exception {
    Worker worker = worker(timed, noted).schedule(every(1, "x")).start();
    timed.admin().strikes().strike(Strike.of(ECHO.name()));
    runTo(minute(2), worker);

    assertThat(info().lastRunId()).isEmpty();
    timed.admin().strikes().restore(Strike.of(ECHO.name()));
    runTo(minute(3), worker);
    assertThat(seen).containsExactly("x@3");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void strikeOnAnAliasSkipsOccurrencesToo() throws Exception {
    Task<String, String> task = Task.of("new", String.class, String.class).withAlias("old");
    timed.admin().strikes().strike(Strike.of("old"));
    schedules.put(Schedule.every(NAME, MINUTE, task.call("x")));

    runTo(minute(1), worker(noted).handle(task, noted).start());

    assertThat(info().lastRunId()).isEmpty();
    assertThat(info().nextAt()).contains(minute(2));
  }

  @Test
  void fullQueueCostsOnlyTheOccurrencesThatFindItFull() throws Exception {
    timed.admin().queues().setMaxLength(Task.DEFAULT_QUEUE, 1);
    timed.submit(ECHO.call("filler").at(minute(15)));

    runTo(minute(20), worker(noted).schedule(every(10, "x")).start());

    assertThat(seen).containsExactly("filler@15", "x@20");
  }

  @Test
  void takenKeyCostsOnlyTheOccurrencesThatFindItTaken() throws Exception {
    timed.submit(ECHO.call("holder").key("k").at(minute(15)));
    schedules.put(Schedule.every(NAME, Duration.ofMinutes(10), ECHO.call("x").key("k")));

    runTo(minute(20), worker(noted).start());

    assertThat(seen).containsExactly("holder@15", "x@20");
  }

  @Test
  void limitsOfTheTaskApplyToOccurrences() throws Exception {
    Call<String> call = ECHO.withLimit(Cooldown.of(Duration.ofSeconds(90))).call("x");

    runTo(minute(4), worker(noted).schedule(Schedule.every(NAME, MINUTE, call)).start());

    assertThat(seen).containsExactly("x@1", "x@3");
    assertThat(info().lastAt()).contains(minute(3));
  }

  @Test
  void workerWithoutTheTaskSubmitsTheWholeCall() throws Exception {
    Task<Long, String> task = Task.of("elsewhere", Long.class, String.class).withQueue("far");
    Call<String> call =
        task.call(9007199254740993L).key("k").priority(Priority.HIGH).header("h", "é");
    schedules.put(Schedule.every(NAME, MINUTE, call));

    runTo(minute(1), worker(noted).start());

    assertThat(timed.find(task, "k").orElseThrow().status())
        .extracting(RunStatus::queue, RunStatus::priority, RunStatus::headers, RunStatus::payload)
        .containsExactly("far", Priority.HIGH, Map.of("h", "é"), "9007199254740993");
  }

  @Test
  void callByNameFindsItsQueueWhenItOccurs() throws Exception {
    schedules.put(Schedule.every(NAME, MINUTE, Call.named("routed", "\"x\"")));
    Task<String, String> task = Task.of("routed", String.class, String.class).withQueue("far");

    runTo(minute(1), worker(noted).handle(task, noted).onlyQueues("far").start());

    assertThat(seen).containsExactly("x@1");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void occurrenceIsHeardAsASubmitAndItsHandlerKnowsTheSchedule() throws Exception {
    List<RunEvent.Kind> kinds = new CopyOnWriteArrayList<>();
    Errand client =
        connect(builder -> builder.timeSource(clock).listener(event -> kinds.add(event.kind())));
    Worker worker =
        worker(
                client,
                (payload, context) -> context.occurrence().map(o -> o.schedule()).orElse("-"))
            .schedule(every(1, "x"))
            .start();

    runTo(minute(1), worker);

    assertThat(kinds)
        .containsExactlyInAnyOrder(
            RunEvent.Kind.ACCEPTED, RunEvent.Kind.STARTED, RunEvent.Kind.SUCCEEDED);
    assertThat(lastRun().await(LONG)).isEqualTo(NAME);
    assertThat(timed.submit(ECHO.call("x")).await(LONG)).isEqualTo("-");
  }

  @Test
  void runUntilEmptyRunsWhatIsDueAndEnds() throws Exception {
    schedules.put(every(1, "due"));
    schedules.put(Schedule.perpetual("endless", Duration.ZERO, ECHO.call("endless")));
    clock.advance(MINUTE);
    Worker worker = worker(noted).start();

    finish(
        inBackground(
            () -> {
              worker.runUntilEmpty();
              return worker;
            }));

    assertThat(seen).containsOnlyOnce("due@1").contains("endless@1");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void scatterSpreadsCallsEvenlyFromNowOrFromAStart() {
    List<Call<String>> calls = numbers(4).stream().map(ECHO::call).toList();

    assertThat(dueTimes(timed.scatter(calls, Scatter.over(HOUR))))
        .containsExactly(minute(0), minute(15), minute(30), minute(45));
    assertThat(dueTimes(timed.scatter(calls, Scatter.over(HOUR).from(minute(60)))))
        .containsExactly(minute(60), minute(75), minute(90), minute(105));
    assertThat(timed.scatter(List.of(), Scatter.over(HOUR))).isEmpty();
  }

  @Test
  @Tag(ENGINE_ONLY)
  void jitterDelaysEachScatteredCallWithinItsBound() {
    List<Call<String>> calls = numbers(20).stream().map(ECHO::call).toList();

    List<Instant> times =
        dueTimes(timed.scatter(calls, Scatter.over(Duration.ofMinutes(200)).jitter(MINUTE)));

    for (int i = 0; i < times.size(); i++) {
      assertThat(times.get(i)).isBetween(minute(10 * i), minute(10 * i + 1));
    }
    assertThat(times).anyMatch(time -> time.toEpochMilli() % MINUTE.toMillis() != 0);
  }

  private static List<Instant> dueTimes(List<Run<String>> runs) {
    return runs.stream().map(run -> run.status().dueAt()).toList();
  }

  private List<String> dueTimes(String expression, String from, Duration period) throws Exception {
    clock.advanceTo(Instant.parse(from));
    List<String> times = new CopyOnWriteArrayList<>();
    Worker worker =
        worker(
                (payload, context) -> {
                  times.add(context.dueAt().toString());
                  return payload;
                })
            .schedule(Schedule.cron(NAME, expression, NEW_YORK, ECHO.call("x")))
            .start();
    runTo(clock.instant().plus(period), worker);
    return times;
  }
}
