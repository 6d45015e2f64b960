package dev.errand.testkit.contract;

import static dev.errand.FailureReason.DEFINITION_CHANGED;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Progress;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.workflow.Flow;
import dev.errand.workflow.Step;
import dev.errand.workflow.StepState;
import dev.errand.workflow.StepStatus;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Deploys that change a workflow while a run is under way. */
abstract class WorkflowChangeGroup extends FlowGroup {
  /** In each test, the run has finished "a" and waits for "gate" when the deploy comes. */
  private static final Workflow<String, String> OLD =
      workflow((flow, input) -> step(flow, "c", gate(flow, step(flow, "a", input))));

  private static final Workflow<String, String> WITH_FIRST_STEP =
      workflow((flow, input) -> step(flow, "c", gate(flow, steps(flow, input, "first", "a"))));

  private final AtomicLong aheadMillis = new AtomicLong();

  /** The client of the deployed workers, for which a test can move the backend's clock on. */
  private final Errand deployed = connectAt(() -> Instant.now().plusMillis(aheadMillis.get()));

  WorkflowChangeGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void addedStepsRun() throws Exception {
    Workflow<String, String> next =
        workflow(
            (flow, input) ->
                both(
                    flow,
                    step(flow, "beside", input),
                    steps(flow, gate(flow, step(flow, "a", input)), "b", "c")));

    assertThat(resumeUnder(next).await(LONG)).isEqualTo("beside(x)+c(b(a(x)))");
    assertThat(ran).containsExactlyInAnyOrder("a", "beside", "b", "c");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void stepThatHadNotBegunMayBeRenamed() throws Exception {
    Workflow<String, String> next =
        workflow((flow, input) -> step(flow, "d", gate(flow, step(flow, "a", input))));

    assertThat(resumeUnder(next).await(LONG)).isEqualTo("d(a(x))");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void stepsThatNothingNeedsAnyMoreMayBeRemoved() throws Exception {
    Run<String> run = resumeUnder(chain("a"));

    assertThat(run.await(LONG)).isEqualTo("a(x)");
    assertThat(run.status().steps()).extracting(StepStatus::name).containsExactly("a", "gate");
    assertThat(ran).containsExactly("a");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void stepsMatchByNameAndNotByPlace() throws Exception {
    Workflow<String, String> old =
        workflow(
            (flow, input) ->
                gate(flow, flow.value("").after(step(flow, "a", input), step(flow, "b", input))));
    Workflow<String, String> swapped =
        workflow(
            (flow, input) -> {
              Step<String> b = step(flow, "b", input);
              Step<String> a = step(flow, "a", input);
              return both(flow, a, b).after(gate(flow, flow.value("").after(a, b)));
            });
    Run<String> run = pauseUnder(old);

    deploy(swapped);

    assertThat(run.await(LONG)).isEqualTo("a(x)+b(x)");
    assertThat(ran).containsExactlyInAnyOrder("a", "b");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void taskRenamedWithAnAliasStillMatches() throws Exception {
    Task<String, String> renamed = Task.of("renamed", String.class, String.class).withAlias("term");
    Workflow<String, String> next =
        workflow((flow, input) -> gate(flow, flow.run("a", renamed, input)));

    assertThat(resumeUnder(next).await(LONG)).isEqualTo("a(x)");
  }

  @Test
  void renamedStepIsNotRunAgain() throws Exception {
    assertRefused(
        workflow((flow, input) -> step(flow, "c", gate(flow, step(flow, "a2", input)))),
        "\"a\" has begun and is no longer defined",
        "\"a2\"");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void removedStepThatFedOneUnderWayStopsTheRun() throws Exception {
    assertRefused(
        workflow((flow, input) -> step(flow, "c", gate(flow, input))),
        "\"gate\" began after \"a\", and now comes after no step");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void rewiredStepStopsTheRun() throws Exception {
    assertRefused(
        workflow((flow, input) -> gate(flow, steps(flow, input, "c", "a"))),
        "\"a\" began after no step, and now comes after \"c\"");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void stepWithAnotherTaskStopsTheRun() throws Exception {
    assertRefused(
        workflow((flow, input) -> step(flow, "c", gate(flow, flow.run("a", ECHO, input)))),
        "\"a\" began as",
        "\"term\"",
        "\"echo\"");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void stepOfAnotherKindStopsTheRun() throws Exception {
    assertRefused(
        workflow(
            (flow, input) -> gate(flow, flow.forEach("a", TERM, words(input)).map(List::toString))),
        "\"a\" began as RUN",
        "FOR_EACH");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void resultThatCannotBeReadAsTheNewTypeStopsTheRun() throws Exception {
    Task<String, Integer> counting = Task.of("term", String.class, Integer.class);

    assertRefused(
        workflow(
            (flow, input) -> {
              Step<String> a = flow.run("a", counting, input).map(String::valueOf);
              return step(flow, "c", a.after(gate(flow, a)));
            }),
        "\"a\" has a result that cannot be read as");
  }

  @Test
  void runThatDoesNotFitWaitsForAWorkerThatItFits() throws Exception {
    Run<String> run = pauseUnder(OLD);
    Worker misfit = deploy(WITH_FIRST_STEP);
    awaitMismatch(run);
    pass(Duration.ofSeconds(10), misfit);
    assertThat(run.status().state().isEnded()).isFalse();

    deploy(OLD);

    assertThat(run.await(LONG)).isEqualTo("c(a(x))");
    assertThat(ran).containsExactly("a", "c");
  }

  @Test
  void runWaitsForAnHourWhileAWorkerWithAnotherDefinitionLives() throws Exception {
    Run<String> run = pauseUnder(OLD);
    deployed.worker().handle(OLD).lease(Duration.ofDays(1)).start().pause();
    Worker misfit = deploy(WITH_FIRST_STEP);
    awaitMismatch(run);

    pass(Duration.ofMinutes(58), misfit);
    assertThat(run.status().state().isEnded()).isFalse();
    pass(Duration.ofMinutes(3), misfit);

    awaitFailed(run, DEFINITION_CHANGED);
  }

  @Test
  void noRunFailsWhileWorkersOfTwoDefinitionsRunSideBySide() throws Exception {
    deploy(OLD);
    deploy(WITH_FIRST_STEP);

    List<Run<String>> runs = errand.submitAll(numbers(20).stream().map(OLD::call).toList());

    assertThat(results(runs)).allMatch(result -> result.matches("c\\(a\\((first\\()?\\d+\\)+"));
    assertThat(ran).filteredOn("c"::equals).hasSize(20);
    assertThat(errand.admin().deadLetters().count()).isZero();
  }

  /** Asserts that the run fails under the new definition, and goes on again under the old. */
  private void assertRefused(Workflow<String, String> next, String... message)
      throws InterruptedException, TimeoutException {
    Run<String> run = pauseUnder(OLD);
    Worker worker = deploy(next);
    awaitMismatch(run);
    pass(Duration.ofMinutes(1), worker);

    assertThat(awaitFailed(run, DEFINITION_CHANGED).failure().message()).contains(message);
    worker.close();
    assertThat(ran).containsExactly("a");

    deploy(OLD);
    replay(run);

    assertThat(run.await(LONG)).isEqualTo("c(a(x))");
    assertThat(ran).containsExactly("a", "c");
  }

  private Run<String> resumeUnder(Workflow<String, String> next) {
    Run<String> run = pauseUnder(OLD);
    deploy(next);
    return run;
  }

  private Run<String> pauseUnder(Workflow<String, String> workflow) {
    Worker worker = workerFor(workflow).start();
    Run<String> run = errand.submit(workflow.call("x"));
    awaitStep(run, "gate", StepState.QUEUED);
    worker.close();
    return run;
  }

  private Worker deploy(Workflow<String, String> workflow) {
    return deployed
        .worker()
        .handle(workflow)
        .handle(TERM, this::echo)
        .handle(ECHO, ECHOING)
        .lease(Duration.ofDays(1))
        .start();
  }

  private static void awaitMismatch(Run<?> run) {
    eventually(
        () ->
            assertThat(run.status().progress().map(Progress::message))
                .contains("Waiting for a worker whose definition fits."));
  }

  private void pass(Duration time, Worker worker) throws InterruptedException, TimeoutException {
    aheadMillis.addAndGet(time.toMillis());
    worker.awaitIdle(LONG);
  }

  /** A step whose task only the workers of a deploy know. */
  private static Step<String> gate(Flow flow, Step<String> input) {
    return flow.run("gate", ECHO, input);
  }
}
