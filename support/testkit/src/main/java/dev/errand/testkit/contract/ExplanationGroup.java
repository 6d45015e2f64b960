package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Admin;
import dev.errand.CircuitBreaker;
import dev.errand.Concurrency;
import dev.errand.Errand;
import dev.errand.Priority;
import dev.errand.RateLimit;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.Task;
import dev.errand.admin.Explanation;
import dev.errand.admin.FieldCondition;
import dev.errand.admin.Obstacle;
import dev.errand.admin.Strike;
import dev.errand.admin.WorkerInfo;
import dev.errand.spi.Exchange;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What an operator is told about a run that has not started. */
@Tag("inspection")
abstract class ExplanationGroup extends EngineGroup {
  private static final String QUEUE = Task.DEFAULT_QUEUE;
  private static final Obstacle NO_WORKER = new Obstacle.NoWorker("echo", QUEUE, List.of());

  private final Admin admin = errand.admin();

  ExplanationGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void runThatIsDueLaterGivesItsTime() {
    Instant now = Instant.ofEpochMilli(System.currentTimeMillis());
    Errand timed = connectAt(InstantSource.fixed(now));
    Run<String> run = timed.submit(ECHO.call("x").after(Duration.ofMinutes(90)));

    Explanation explanation = timed.admin().explain(run.id()).orElseThrow();

    assertThat(explanation.at()).isEqualTo(now);
    assertThat(explanation.obstacles())
        .containsExactly(
            new Obstacle.NotDue(now.plusSeconds(5400), Duration.ofMinutes(90), 0), NO_WORKER);
    assertThat(explanation.text()).contains(run.id(), "SCHEDULED", "in 1h30m", "Start a worker");
  }

  @Test
  void retrySaysWhichAttemptFailed() {
    Task<String, String> task = ECHO.withRetry(Retry.fixed(HOUR));
    start(task, FAILING);
    Run<String> run = errand.submit(task.call("x"));
    awaitRetry(run, 1);

    assertThat(only(run, Obstacle.NotDue.class).reason()).startsWith("Attempt 1 failed");
  }

  @Test
  void concurrencyLimitNamesItsHoldersInEveryQueue() {
    Task<String, String> task =
        ECHO.withLimit(Concurrency.max(2).in("disk").per((String name) -> name.substring(0, 2)));
    BlockingHandler hold = hold();
    errand.worker().handle(task, hold).queue("far", 1).start();
    Run<String> near = errand.submit(task.call("a:1"));
    Run<String> far = errand.submit(task.call("a:2").queue("far"));
    errand.submit(task.call("b:1"));
    hold.awaitStarted(3);

    assertThat(obstacles(errand.submit(task.call("a:3"))))
        .containsExactly(
            new Obstacle.ConcurrencyLimit(
                "2 at once in the scope \"disk\" for \"a:\"", 2, List.of(near.id(), far.id())));
  }

  @Test
  void limitThatNobodyHoldsNamesTheQueuedRunThatHasItsRoom() {
    List<Run<String>> runs = submitEach(ECHO.withLimit(Concurrency.max(1)), "first", "second");

    assertThat(obstacles(runs.get(1)))
        .containsExactly(
            new Obstacle.ConcurrencyLimit(
                "1 at once on the task \"echo\"", 0, List.of(runs.get(0).id())),
            NO_WORKER);
    runs.get(0).cancel();
    assertThat(obstacles(runs.get(1))).containsExactly(NO_WORKER);
  }

  @Test
  void orderedLimitNamesTheRunThatKeepsItsTurnBetweenAttempts() {
    Task<String, String> task =
        ECHO.withRetry(Retry.fixed(HOUR)).withLimit(Concurrency.max(1).ordered());
    start(task, FAILING);
    List<Run<String>> runs = submitEach(task, "first", "second");
    awaitRetry(runs.get(0), 1);

    Obstacle.ConcurrencyLimit limit = only(runs.get(1), Obstacle.ConcurrencyLimit.class);

    assertThat(limit.runIds()).containsExactly(runs.get(0).id());
    assertThat(limit.reason()).contains("in order", "held by run " + runs.get(0).id());
  }

  @Test
  void scopeNamesItsHolderAndTheExclusiveRunThatGoesFirst() {
    Task<String, String> shared = ECHO.withLimit(Concurrency.max(5).in("db"));
    Task<String, String> sole =
        Task.of("sole", String.class, String.class).withLimit(Concurrency.exclusive("db"));
    BlockingHandler hold = hold();
    errand.worker().handle(shared, hold).handle(sole, hold).start();
    Run<String> holder = errand.submit(shared.call("holder"));
    hold.awaitStarted(1);
    Run<String> exclusive = errand.submit(sole.call("exclusive"));
    Run<String> later = errand.submit(shared.call("later"));

    assertThat(only(exclusive, Obstacle.ConcurrencyLimit.class).runIds())
        .containsExactly(holder.id());
    assertThat(only(later, Obstacle.ConcurrencyLimit.class).runIds())
        .containsExactly(holder.id(), exclusive.id());
  }

  @Test
  void rateLimitGivesTheTimeOfItsNextPermit() throws Exception {
    Task<String, String> task = ECHO.withLimit(RateLimit.of(1, HOUR));
    start(task, ECHOING);
    Run<String> first = errand.submit(task.call("first"));
    first.await(LONG);

    assertThat(obstacles(errand.submit(task.call("second"))))
        .containsExactly(
            new Obstacle.RateLimited(
                "1 in 1h on the task \"echo\"",
                first.status().startedAt().map(time -> time.plus(HOUR))));
  }

  @Test
  void openBreakerGivesTheTimeOfItsTrial() throws Exception {
    Task<String, String> task = ECHO.withRetry(Retry.none()).withLimit(CircuitBreaker.of(1, HOUR));
    start(task, FAILING);
    Run<String> first = errand.submit(task.call("first"));
    first.outcome(LONG);

    assertThat(only(errand.submit(task.call("second")), Obstacle.OpenBreaker.class).trialAt())
        .isEqualTo(first.status().endedAt().map(time -> time.plus(HOUR)));
    assertThat(obstacles(errand.submit(task.call("soon").after(Duration.ofMinutes(30)))))
        .hasExactlyElementsOfTypes(Obstacle.NotDue.class, Obstacle.OpenBreaker.class);
    assertThat(obstacles(errand.submit(task.call("late").after(HOUR.multipliedBy(2)))))
        .hasExactlyElementsOfTypes(Obstacle.NotDue.class);
  }

  @Test
  void replacementNamesTheAttemptThatHasItsKey() {
    BlockingHandler hold = stubbornHold();
    start(ECHO, hold);
    Run<String> older = errand.submit(ECHO.call("older").key("k"));
    hold.awaitStarted(1);

    assertThat(obstacles(errand.submit(ECHO.call("newer").key("k").replacing())))
        .containsExactly(new Obstacle.BusyKey(older.id()));
  }

  @Test
  void dependentNamesOnlyWhatHasNotSucceeded() throws Exception {
    start(ECHO, ECHOING);
    Run<String> done = errand.submit(ECHO.call("done"));
    done.await(LONG);
    Run<String> open = errand.submit(ECHO.call("open").after(HOUR));
    Obstacle expected = new Obstacle.OpenDependencies(1, List.of(open.id()));

    assertThat(obstacles(errand.submit(ECHO.call("x").dependsOn(done, open))))
        .containsExactly(expected);
    assertThat(obstacles(errand.submit(ECHO.call("y").dependsOn(open)))).containsExactly(expected);
  }

  @Test
  void workflowNamesItsOpenSteps() {
    Workflow<String, String> workflow =
        Workflow.define(
            "twice",
            String.class,
            String.class,
            (flow, input) -> flow.run("second", ECHO, flow.run("first", ECHO, input)));
    errand.worker().handle(workflow).start();
    Run<String> run = errand.submit(workflow.call("x"));
    awaitState(run, RunState.WAITING);

    assertThat(obstacles(run))
        .containsExactly(
            new Obstacle.OpenSteps(List.of("first"), run.status().steps().get(0).runIds()));
  }

  @Test
  void pauseAndStrikeAreBothGiven() {
    admin.queues().pause(QUEUE);
    start(ECHO, ECHOING);
    awaitWorker();
    Run<String> run = errand.submit(ECHO.call("x"));
    admin.strikes().strike(Strike.of("echo"));
    admin.strikes().strike(Strike.of("another"));
    admin.strikes().strike(Strike.ofAnyTask(FieldCondition.parse("size > 1")));

    assertThat(obstacles(run))
        .containsExactly(new Obstacle.PausedQueue(QUEUE), new Obstacle.Struck(Strike.of("echo")));
  }

  @Test
  void workerOnAnotherQueueIsPointedOut() {
    start(ECHO, ECHOING);
    awaitWorker();

    assertThat(obstacles(errand.submit(ECHO.call("x").queue("typo"))))
        .containsExactly(new Obstacle.NoWorker("echo", "typo", List.of(QUEUE)));
  }

  @Test
  void queuedRunCountsThoseAheadOfItUpToABound() {
    BlockingHandler hold = hold();
    errand.worker().handle(ECHO, hold).concurrency(1).prefetch(0).start();
    Run<String> running = errand.submit(ECHO.call("running"));
    hold.awaitStarted(1);
    List<Run<String>> runs = submitMany(ECHO, 1001);
    Run<String> urgent = errand.submit(ECHO.call("urgent").priority(Priority.HIGH));

    assertThat(obstacles(running)).isEmpty();
    Obstacle full = new Obstacle.FullWorkers(1, Map.of("echo", 1), List.of(running.id()));
    eventually(() -> assertThat(obstacles(urgent)).containsExactly(full));
    assertThat(full.reason())
        .isEqualTo("The one worker that could take it is full, with 1 run of \"echo\".");
    assertThat(obstacles(runs.get(2))).containsExactly(new Obstacle.RunsAhead(3, true), full);
    assertThat(obstacles(runs.get(999))).containsExactly(new Obstacle.RunsAhead(1000, true), full);
    assertThat(obstacles(runs.get(1000)))
        .containsExactly(new Obstacle.RunsAhead(1000, false), full);
    admin.queues().pause(QUEUE);
  }

  @Test
  void workersAreNotCalledFullWhileOneHasRoom() {
    BlockingHandler hold = hold();
    errand.worker().handle(ECHO, hold).concurrency(1).start();
    errand.submit(ECHO.call("running"));
    eventually(
        () -> assertThat(admin.workers()).extracting(WorkerInfo::running).containsExactly(1));
    errand.worker().handle(ECHO, hold).start().pause();

    assertThat(obstacles(errand.submit(ECHO.call("next"))))
        .containsExactly(new Obstacle.RunsAhead(0, true));
  }

  @Test
  void runThatLostTwoWorkersSaysThatItNeedsOneToItself() {
    Run<String> run = errand.submit(ECHO.call("x"));
    WorkerSpec spec = new WorkerSpec(List.of(QUEUE), Set.of("echo"), HOUR.toMillis());
    for (int i = 0; i < 2; i++) {
      WorkerSession session = openStore().workers().session(spec);
      session.heartbeat(new byte[0]);
      session.exchange(new Exchange(List.of(), List.of(), List.of(1), 0, true, true));
      session.leave();
    }

    assertThat(obstacles(run)).containsExactly(NO_WORKER, new Obstacle.NeedsEmptyWorker());
  }

  @Test
  void endedRunHasOnlyItsEndingAndAnUnknownOneNothing() throws Exception {
    Task<String, String> task = ECHO.withRetry(Retry.none());
    start(task, FAILING);
    Run<String> run = errand.submit(task.call("\033[2J"));
    run.outcome(LONG);

    assertThat(obstacles(run)).isEmpty();
    assertThat(admin.explain(run.id()).orElseThrow().text())
        .contains("IOException", "Replay")
        .doesNotContain("\033");
    assertThat(admin.explain("0".repeat(26))).isEmpty();
    assertThat(admin.explain("not an id")).isEmpty();
  }

  private void awaitWorker() {
    eventually(() -> assertThat(admin.workers()).isNotEmpty());
  }

  private List<Obstacle> obstacles(Run<?> run) {
    return admin.explain(run.id()).orElseThrow().obstacles();
  }

  private <T extends Obstacle> T only(Run<?> run, Class<T> type) {
    List<Obstacle> obstacles = obstacles(run);
    assertThat(obstacles).hasExactlyElementsOfTypes(type);
    return type.cast(obstacles.get(0));
  }
}
