package dev.errand.testkit.contract;

import static dev.errand.CancelReason.REQUESTED;
import static dev.errand.FailureReason.TIMED_OUT;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.Call;
import dev.errand.CancelReason;
import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.Priority;
import dev.errand.Progress;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Schedule;
import dev.errand.Worker;
import dev.errand.workflow.Step;
import dev.errand.workflow.StepState;
import dev.errand.workflow.StepStatus;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

/** A workflow is a run like any other. */
abstract class WorkflowRunGroup extends FlowGroup {
  private static final Workflow<String, String> HELD = chain("a", "held", "c");

  /** Its first step is named by its payload. */
  private static final Workflow<String, String> DIRECT =
      workflow((flow, input) -> step(flow, "b", flow.run("a", TERM, input)));

  WorkflowRunGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void keyIsHeldUntilTheWorkflowEnds() throws Exception {
    workerFor(HELD).start();
    Run<String> run = errand.submit(HELD.call("x").key("k"));
    held.awaitStarted("held");

    Run<String> again = errand.submit(HELD.call("y").key("k"));
    held.releaseAll();

    assertThat(again.disposition()).isEqualTo(Disposition.DUPLICATE);
    assertThat(again.await(LONG)).isEqualTo("c(held(a(x)))");
    assertThat(errand.find(HELD.task(), "k").map(Run::id)).contains(run.id());
    assertThat(errand.submit(HELD.call("z").key("k")).await(LONG)).isEqualTo("c(held(a(z)))");
  }

  @Test
  void workflowThatHasNotBegunIsReplacedInPlace() throws Exception {
    Run<String> run = errand.submit(DIRECT.call("old").key("k"));
    assertThat(errand.submit(DIRECT.call("new").key("k").replacing()).id()).isEqualTo(run.id());

    workerFor(DIRECT).start();

    assertThat(run.await(LONG)).isEqualTo("b(new)");
  }

  @Test
  void replacementOfAWorkflowUnderWayInheritsItsDependentsAndNoStep() throws Exception {
    workerFor(DIRECT).handle(ECHO, (payload, context) -> context.resultOf(DIRECT.task())).start();
    Run<String> older = errand.submit(DIRECT.call("held").key("k"));
    Run<String> dependent = errand.submit(ECHO.call("x").dependsOn(older));
    held.awaitStarted("held");

    Run<String> newer = errand.submit(DIRECT.call("new").key("k").replacing());

    assertThat(newer.disposition()).isEqualTo(Disposition.REPLACED);
    assertThat(newer.await(LONG)).isEqualTo("b(new)");
    assertThat(dependent.await(LONG)).isEqualTo("b(new)");
    awaitCancelled(older, CancelReason.REPLACED);
    held.awaitInterrupted("held");
  }

  @Test
  void workflowWaitsForItsTimeAndItsDependencies() throws Exception {
    Worker worker = workerFor(DIRECT).start();
    Run<String> first = errand.submit(ECHO.call("x"));
    Run<String> waiting = errand.submit(DIRECT.call("p").dependsOn(first));
    Run<String> later = errand.submit(DIRECT.call("q").after(HOUR));
    worker.awaitIdle(LONG);
    worker.close();
    assertUntouched(waiting, WAITING);
    assertUntouched(later, SCHEDULED);
    assertThat(later.status().steps()).isEmpty();

    connectAhead(HOUR)
        .worker()
        .handle(DIRECT)
        .handle(TERM, this::echo)
        .handle(ECHO, ECHOING)
        .start();

    assertThat(results(List.of(waiting, later))).containsExactly("b(p)", "b(q)");
  }

  @Test
  void workflowThatHasBegunDoesNotExpire() throws Exception {
    Worker driver = errand.worker().handle(DIRECT).start();
    Run<String> run = errand.submit(DIRECT.call("x").expiresAfter(HOUR));
    awaitStep(run, "a", StepState.QUEUED);
    awaitState(run, WAITING);
    driver.close();

    connectAhead(HOUR.multipliedBy(2)).worker().handle(DIRECT).handle(TERM, this::echo).start();

    assertThat(run.await(LONG)).isEqualTo("b(x)");
  }

  @Test
  void scheduleStartsAWorkflowForEachOccurrence() {
    workerFor(DIRECT).start();

    errand.schedules().put(Schedule.every("often", BRIEF, DIRECT.call("x")));

    eventually(() -> assertThat(List.copyOf(ran)).startsWith("x", "b", "x", "b"));
  }

  @Test
  void callByNameStartsAWorkflow() throws Exception {
    workerFor(DIRECT).start();

    assertThat(errand.submit(Call.named("flow", "\"x\"")).await(LONG)).isEqualTo("\"b(x)\"");
  }

  @Test
  void watcherSeesTheProgressAndTheEnding() {
    List<RunStatus> seen = new CopyOnWriteArrayList<>();
    sandbox.closing(begin(HELD, "x").watch(seen::add));
    eventually(
        () ->
            assertThat(seen)
                .extracting(RunStatus::progress)
                .contains(Optional.of(new Progress(1, 3, ""))));

    held.releaseAll();

    eventually(() -> assertThat(seen).extracting(RunStatus::state).endsWith(SUCCEEDED));
    assertThat(seen.get(seen.size() - 1).progress()).contains(new Progress(3, 3, ""));
  }

  @Test
  void stepsGetTheHeadersAndPriorityOfTheCallAndTheQueueOfTheirTask() throws Exception {
    Workflow<String, String> mixed =
        workflow(
                (flow, input) ->
                    flow.inline("own", String.class, String.class, step(flow, "a", input), ECHOING))
            .withQueue("flows");
    workerFor(mixed).start();

    Run<String> run =
        errand.submit(mixed.call("x").header("tenant", "acme").priority(Priority.HIGH));
    run.await(LONG);

    assertThat(List.of(runOf(run, "a").status(), runOf(run, "own").status()))
        .extracting(RunStatus::queue, RunStatus::priority, status -> status.headers().get("tenant"))
        .containsExactly(
            tuple("default", Priority.HIGH, "acme"), tuple("flows", Priority.HIGH, "acme"));
  }

  @Test
  void cancelEndsTheStepsAndStartsNoMore() throws Exception {
    Worker worker = workerFor(HELD).start();
    Run<String> run = errand.submit(HELD.call("x"));
    held.awaitStarted("held");

    assertThat(run.cancel()).isTrue();

    awaitCancelled(run, REQUESTED);
    held.awaitInterrupted("held");
    worker.awaitIdle(LONG);
    assertThat(run.status().steps())
        .extracting(StepStatus::state)
        .containsExactly(StepState.SUCCEEDED, StepState.CANCELLED, StepState.NOT_STARTED);
    assertThat(ran).containsExactly("a", "held");
  }

  @Test
  void cancelReachesTheStepsOfNestedWorkflows() throws Exception {
    Workflow<String, String> outer =
        workflow(
            "outer",
            (flow, input) -> flow.forEach("each", DIRECT, words(input), 2).map(List::toString));
    Run<String> run = begin(outer, "held1 held2 held3");
    held.awaitStarted("held1", "held2");

    run.cancel();

    held.awaitInterrupted("held1");
    held.awaitInterrupted("held2");
    for (String id : stepOf(run, "each").runIds()) {
      awaitCancelled(errand.admin().run(id).orElseThrow(), REQUESTED);
    }
    assertThat(ran).containsExactlyInAnyOrder("held1", "held2");
  }

  @Test
  void timeoutOfTheCallBoundsTheWholeWorkflowUntilItIsReplayed() throws Exception {
    workerFor(HELD).start();
    Run<String> run = errand.submit(HELD.call("x").timeout(BRIEF));

    awaitFailed(run, TIMED_OUT);
    held.releaseAll();
    replay(run);

    assertThat(run.await(LONG)).isEqualTo("c(held(a(x)))");
    assertThat(ran).containsExactly("a", "held", "c");
  }

  @Test
  void workflowThatEndsInTimeLeavesNothingScheduled() throws Exception {
    workerFor(DIRECT).start();

    Run<String> run = errand.submit(DIRECT.call("x").timeout(HOUR));

    assertThat(run.await(LONG)).isEqualTo("b(x)");
    assertThat(run.status().steps()).extracting(StepStatus::name).containsExactly("a", "b");
    assertThat(errand.admin().queues().get("default").length()).isZero();
  }

  @Test
  void othersCarryOnWhenEveryWorkerIsLostAndNoFinishedStepRunsAgain() throws Exception {
    Workflow<String, String> wide =
        workflow(
            (flow, input) ->
                step(
                    flow,
                    "z",
                    flow.forEach("each", TERM, words(input).after(step(flow, "a", input)))
                        .map(List::toString)));
    ManualClock clock = new ManualClock();
    PartitionedBackend timed = new PartitionedBackend(timedBy(clock));
    Errand doomed = connect(builder -> builder.backend(timed));
    doomed.worker().handle(wide).start();
    doomed.worker().handle(TERM, this::echo).start();
    Errand survivor = connectAt(clock);
    Run<String> run = survivor.submit(wide.call("p held q"));
    eventually(() -> assertThat(stepOf(run, "each").succeeded()).isEqualTo(2));
    held.awaitStarted("held");

    timed.cut();
    eventually(() -> assertThat(timed.isQuiet()).isTrue());
    clock.advance(StoreGroup.LEASE + 1);
    List<String> after = new CopyOnWriteArrayList<>();
    survivor.worker().handle(wide).handle(TERM, noting(after)).start();

    assertThat(run.await(LONG)).isEqualTo("z([p, held, q])");
    assertThat(after).containsExactly("held", "z([p, held, q])");
    timed.mend();
  }

  @Test
  void statusGivesTheGraphWithStatesTimesAndAttempts() throws Exception {
    Workflow<String, String> graph =
        workflow(
            (flow, input) -> {
              Step<String> a = step(flow, "a", input);
              Step<List<String>> each = flow.forEach("each", TERM, words(input));
              Step<String> chosen =
                  flow.branch(
                      "which",
                      a.map(String::isEmpty),
                      () -> step(flow, "no", a),
                      () -> step(flow, "held", a));
              return flow.sleep("nap", Duration.ZERO, chosen.after(each));
            });
    Run<String> run = begin(graph, "p q");
    held.awaitStarted("held");
    awaitStep(run, "each", StepState.SUCCEEDED);

    assertThat(run.status().steps())
        .extracting(
            StepStatus::name,
            StepStatus::kind,
            StepStatus::state,
            StepStatus::attempts,
            StepStatus::after)
        .containsExactly(
            tuple("a", StepStatus.Kind.RUN, StepState.SUCCEEDED, 1, List.of()),
            tuple("each", StepStatus.Kind.FOR_EACH, StepState.SUCCEEDED, 2, List.of()),
            tuple("which", StepStatus.Kind.BRANCH, StepState.SUCCEEDED, 0, List.of("a")),
            tuple("no", StepStatus.Kind.RUN, StepState.SKIPPED, 0, List.of("a", "which")),
            tuple("held", StepStatus.Kind.RUN, StepState.RUNNING, 1, List.of("a", "which")),
            tuple(
                "nap",
                StepStatus.Kind.SLEEP,
                StepState.NOT_STARTED,
                0,
                List.of("each", "held", "no", "which")));
    StepStatus each = stepOf(run, "each");
    assertThat(each.task()).contains("term");
    assertThat(each.startedAt().orElseThrow())
        .isBetween(run.status().submittedAt(), each.endedAt().orElseThrow());
    assertThat(stepOf(run, "held").startedAt()).isPresent();
    assertThat(stepOf(run, "held").endedAt()).isEmpty();
    assertThat(stepOf(run, "nap").startedAt()).isEmpty();
    assertThat(stepOf(run, "nap").runIds()).isEmpty();
    assertThat(runOf(run, "a").await(LONG)).isEqualTo("\"a(p q)\"");
    assertThat(runOf(run, "a").status().steps()).isEmpty();
  }
}
