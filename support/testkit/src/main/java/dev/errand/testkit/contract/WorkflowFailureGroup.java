package dev.errand.testkit.contract;

import static dev.errand.FailureReason.NOT_RETRYABLE;
import static dev.errand.FailureReason.STEP_FAILED;
import static dev.errand.RunState.FAILED;
import static dev.errand.testkit.contract.Waits.LONG;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Concurrency;
import dev.errand.Cooldown;
import dev.errand.Failure;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.workflow.StepState;
import dev.errand.workflow.StepStatus;
import dev.errand.workflow.Workflow;
import java.util.List;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** How a workflow fails, and how it resumes. */
abstract class WorkflowFailureGroup extends FlowGroup {
  private static final Workflow<String, String> CHAIN = chain("a", "b", "c");

  WorkflowFailureGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void failureNamesTheStepAndKeepsTheResultsSoFar() throws Exception {
    broken.add("b");
    Run<String> run = begin(CHAIN, "x");

    Failure failure = awaitFailed(run, STEP_FAILED).failure();

    assertThat(failure.message()).contains("\"b\"", runOf(run, "b").id(), "broken b");
    assertThat(failure.causes()).extracting(Failure::type).startsWith("java.io.IOException");
    assertThat(runOf(run, "a").await(LONG)).isEqualTo("\"a(x)\"");
    assertThat(run.status().steps())
        .extracting(StepStatus::state)
        .containsExactly(StepState.SUCCEEDED, StepState.FAILED, StepState.NOT_STARTED);
    assertThat(errand.admin().deadLetters().list(10).items())
        .extracting(RunStatus::id)
        .containsExactlyInAnyOrder(run.id(), runOf(run, "b").id());
  }

  @Test
  void replayResumesAtTheFailedStepEachTime() throws Exception {
    Run<String> run = failAt(CHAIN, "b");
    broken.add("b");
    replay(run);
    awaitFailed(run, STEP_FAILED);
    broken.clear();

    replay(run);

    assertThat(run.await(LONG)).isEqualTo("c(b(a(x)))");
    assertThat(ran).containsExactly("a", "b", "b", "b", "c");
    assertThat(errand.admin().deadLetters().count()).isZero();
  }

  @Test
  void replayOfTheStepsOwnDeadLetterResumesEveryWorkflowAroundIt() throws Exception {
    Run<String> run = failAt(around(CHAIN), "b");

    replay(runOf(runOf(run, "inner"), "b"));

    assertThat(run.await(LONG)).isEqualTo("z(c(b(a(x))))");
    assertThat(ran).containsExactly("a", "b", "b", "c", "z");
  }

  @Test
  void replayOfAnOuterWorkflowResumesInsideTheInnerOne() throws Exception {
    Run<String> run = failAt(around(CHAIN), "b");
    assertThat(awaitFailed(run, STEP_FAILED).failure().message())
        .containsSubsequence("\"inner\"", "\"b\"", "broken b");

    replay(run);

    assertThat(run.await(LONG)).isEqualTo("z(c(b(a(x))))");
    assertThat(ran).containsExactly("a", "b", "b", "c", "z");
  }

  @Test
  void replayOfAllDeadLettersRunsTheStepOnceMore() throws Exception {
    Run<String> run = failAt(around(CHAIN), "b");

    assertThat(errand.admin().deadLetters().replayAll()).isPositive();

    assertThat(run.await(LONG)).isEqualTo("z(c(b(a(x))))");
    assertThat(ran).containsExactly("a", "b", "b", "c", "z");
  }

  @Test
  void replayOfAForEachRunsOnlyTheItemsThatFailed() throws Exception {
    broken.add("q");
    Run<String> run =
        begin(
            workflow((flow, input) -> flow.forEach("each", TERM, words(input)).map(List::toString)),
            "p q r");
    assertThat(awaitFailed(run, STEP_FAILED).failure().message()).contains("\"each\"", "index 1");
    broken.clear();

    replay(run);

    assertThat(run.await(LONG)).isEqualTo("[p, q, r]");
    assertThat(ran).containsExactlyInAnyOrder("p", "q", "q", "r");
  }

  @Test
  void stepUnderWayWhenAnotherFailsFinishesAndIsKept() throws Exception {
    Run<String> run = failAt(besideHeld(), "b");
    held.releaseAll();
    awaitStep(run, "held", StepState.SUCCEEDED);
    assertThat(run.status().state()).isEqualTo(FAILED);

    replay(run);

    assertThat(run.await(LONG)).isEqualTo("held(x)+b(x)");
    assertThat(ran).containsExactlyInAnyOrder("held", "b", "b");
  }

  @Test
  void replayKeepsAFallbackThatWasTaken() throws Exception {
    broken.add("a");
    Run<String> run =
        failAt(workflow((flow, in) -> step(flow, "b", step(flow, "a", in).fallbackTo("v"))), "b");

    replay(run);

    assertThat(run.await(LONG)).isEqualTo("b(v)");
    assertThat(ran).containsExactly("a", "b", "b");
  }

  @Test
  void purgedStepStartsAfreshOnReplay() throws Exception {
    Run<String> run = failAt(CHAIN, "b");

    purge(runOf(run, "b"));
    assertThat(run.status().state()).isEqualTo(FAILED);
    replay(run);

    assertThat(run.await(LONG)).isEqualTo("c(b(a(x)))");
    assertThat(ran).containsExactly("a", "b", "b", "c");
  }

  @Test
  void purgedInnerWorkflowStartsAfreshThoughItHadAStepUnderWay() throws Exception {
    Workflow<String, String> outer = around(besideHeld());
    Worker worker = workerFor(outer).start();
    broken.add("b");
    Run<String> run = errand.submit(outer.call("x"));
    awaitFailed(run, STEP_FAILED);
    held.awaitStarted("held");

    purge(runOf(run, "inner"));
    held.awaitInterrupted("held");
    worker.close();
    held.releaseAll();
    broken.clear();
    replay(run);
    workerFor(outer).start();

    assertThat(run.await(LONG)).isEqualTo("z(held(x)+b(x))");
  }

  @Test
  void purgeOfAWorkflowTakesItsStepsAlong() throws Exception {
    Run<String> run = failAt(besideHeld(), "b");
    held.awaitStarted("held");
    String failed = runOf(run, "b").id();

    purge(run);

    held.awaitInterrupted("held");
    assertThat(errand.admin().run(failed)).isEmpty();
    assertThat(errand.admin().deadLetters().count()).isZero();
  }

  @Test
  void cancelledStepFailsTheWorkflowAndRunsAgainOnReplay() throws Exception {
    errand.worker().handle(CHAIN).start();
    Run<String> run = errand.submit(CHAIN.call("x"));
    awaitStep(run, "a", StepState.QUEUED);

    runOf(run, "a").cancel();

    assertThat(awaitFailed(run, STEP_FAILED).failure().message()).contains("\"a\" was cancelled");
    start(TERM, this::echo);
    replay(run);
    assertThat(run.await(LONG)).isEqualTo("c(b(a(x)))");
  }

  @Test
  void replayFailsAgainWhileACancelledStepStillExecutes() throws Exception {
    BlockingHandler stubborn = stubbornHold();
    Workflow<String, String> one = chain("a");
    errand.worker().handle(one).start();
    Worker worker = start(TERM, stubborn);
    Run<String> run = errand.submit(one.call("x"));
    stubborn.awaitStarted("a(x)");
    runOf(run, "a").cancel();
    awaitFailed(run, STEP_FAILED);

    replay(run);

    awaitFailed(run, STEP_FAILED);
    stubborn.releaseAll();
    worker.awaitIdle(LONG);
    replay(run);
    assertThat(run.await(LONG)).isEqualTo("a(x)");
    assertThat(stubborn.peak()).isEqualTo(1);
  }

  @Test
  void stepThatALimitDropsFailsTheWorkflow() throws Exception {
    Task<String, String> rare = ECHO.withLimit(Cooldown.of(HOUR));
    Workflow<String, String> twice =
        workflow((flow, input) -> flow.run("second", rare, flow.run("first", rare, input)));
    errand.worker().handle(twice).handle(rare, ECHOING).start();

    assertThat(awaitFailed(errand.submit(twice.call("x")), STEP_FAILED).failure().message())
        .contains("\"second\" was cancelled", "DROPPED");
  }

  @Test
  void functionThatThrowsMakesADeadLetterThatCanBeReplayed() throws Exception {
    AtomicInteger divisor = new AtomicInteger();
    Run<String> run =
        begin(
            workflow(
                (flow, input) ->
                    step(flow, "b", step(flow, "a", input).map(a -> a + 6 / divisor.get()))),
            "x");

    assertThat(awaitFailed(run, NOT_RETRYABLE).failure().message())
        .contains("\"b\"", "ArithmeticException");
    divisor.set(2);
    replay(run);

    assertThat(run.await(LONG)).isEqualTo("b(a(x)3)");
    assertThat(ran).containsExactly("a", "b");
  }

  @Test
  @SuppressWarnings("NullAway") // The null is the bad input.
  @Tag(ENGINE_ONLY)
  void nullInputNamesTheStepThatCannotTakeIt() throws Exception {
    Run<String> run = begin(workflow((flow, in) -> flow.run("a", TERM, in.map(x -> null))), "x");

    assertThat(awaitFailed(run, NOT_RETRYABLE).failure().message()).contains("\"a\"");
    assertThat(ran).isEmpty();
  }

  @Test
  @Tag(ENGINE_ONLY)
  void limitWhoseFunctionThrowsNamesTheStep() throws Exception {
    Task<String, String> picky =
        ECHO.withLimit(Concurrency.max(1).per((String payload) -> payload.substring(9)));
    Run<String> run = begin(workflow((flow, input) -> flow.run("a", picky, input)), "x");

    assertThat(awaitFailed(run, NOT_RETRYABLE).failure().message()).contains("\"a\"");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void inputPastTheBoundsNamesTheStep() throws Exception {
    Run<String> run =
        begin(workflow((flow, input) -> step(flow, "a", input.map(x -> x.repeat(9 << 20)))), "x");

    assertThat(awaitFailed(run, NOT_RETRYABLE).failure().message()).contains("\"a\"", "8 MiB");
  }

  private static Workflow<String, String> around(Workflow<String, String> inner) {
    return workflow("outer", (flow, input) -> step(flow, "z", flow.run("inner", inner, input)));
  }

  private static Workflow<String, String> besideHeld() {
    return workflow((flow, in) -> both(flow, step(flow, "held", in), step(flow, "b", in)));
  }

  /** Runs the workflow until it fails at the step, and then mends every step. */
  private Run<String> failAt(Workflow<String, String> workflow, String step)
      throws InterruptedException, TimeoutException {
    broken.add(step);
    Run<String> run = begin(workflow, "x");
    awaitFailed(run, STEP_FAILED);
    broken.clear();
    return run;
  }
}
