package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Worker;
import dev.errand.admin.DeadLetters;
import dev.errand.workflow.StepState;
import dev.errand.workflow.Workflow;
import org.junit.jupiter.api.Test;

/** A failure that a fallback handles is no dead letter, and nothing replays it. */
abstract class FallbackGroup extends FlowGroup {
  private static final Workflow<String, String> SHIP_OR_REFUND =
      workflow((flow, in) -> step(flow, "ship", in).fallback(failure -> step(flow, "refund", in)));

  private final DeadLetters dead = errand.admin().deadLetters();

  FallbackGroup(Sandbox sandbox) {
    super(sandbox);
    broken.add("ship");
  }

  @Test
  void handledStepHasFailedButIsNoDeadLetter() throws Exception {
    Run<String> run = begin(SHIP_OR_REFUND, "x");
    assertThat(run.await(LONG)).isEqualTo("refund(x)");
    Run<String> ship = runOf(run, "ship");

    assertThat(ship.status().errors()).extracting(Failure::message).containsExactly("broken ship");
    assertThat(dead.count()).isZero();
    assertThat(dead.list(10).items()).isEmpty();
    assertThat(dead.get(ship.id())).isEmpty();
    assertThat(dead.replay(ship.id())).isFalse();
    assertThat(dead.purge(ship.id())).isFalse();
    assertThat(dead.replayAll()).isZero();
    assertThat(ship.status().state()).isEqualTo(RunState.FAILED);
  }

  @Test
  void stepInsideAHandledWorkflowIsNoDeadLetter() throws Exception {
    Workflow<String, String> inner = workflow("inner", (flow, in) -> step(flow, "ship", in));

    Run<String> run =
        begin(workflow((flow, in) -> flow.run("inner", inner, in).fallbackTo("v")), "x");

    assertThat(run.await(LONG)).isEqualTo("v");
    assertThat(dead.count()).isZero();
  }

  @Test
  void replayOfAWorkflowThatFailedAfterItsFallbackLeavesTheHandledStep() throws Exception {
    broken.add("refund");
    Run<String> run = begin(SHIP_OR_REFUND, "x");
    awaitFailed(run, FailureReason.STEP_FAILED);
    assertThat(dead.list(10).items())
        .extracting(RunStatus::id)
        .containsExactlyInAnyOrder(run.id(), runOf(run, "refund").id());
    broken.clear();

    assertThat(dead.replayAll()).isPositive();

    assertThat(run.await(LONG)).isEqualTo("refund(x)");
    assertThat(ran).containsExactly("ship", "refund", "refund");
  }

  /** An earlier release started every step so, and left the handled ones as dead letters. */
  @Test
  void stepThatStartedAsAnOrdinaryChildIsNotReplayedOnceItsFallbackIsTaken() throws Exception {
    Worker withoutFallback = errand.worker().handle(chain("ship")).start();
    Run<String> run = errand.submit(SHIP_OR_REFUND.call("x"));
    awaitStep(run, "ship", StepState.QUEUED);
    withoutFallback.close();
    broken.add("refund");
    workerFor(SHIP_OR_REFUND).start();
    awaitFailed(run, FailureReason.STEP_FAILED);
    String ship = runOf(run, "ship").id();
    broken.clear();

    assertThatThrownBy(() -> dead.replay(ship)).hasMessageContaining("has gone on without");
    dead.replayAll();

    assertThat(run.await(LONG)).isEqualTo("refund(x)");
    assertThat(ran).containsExactly("ship", "refund", "refund");
    assertThat(dead.purge(ship)).isTrue();
  }

  @Test
  void failedStepOfACancelledWorkflowIsNotReplayed() throws Exception {
    Worker driver = errand.worker().handle(chain("ship")).start();
    Run<String> run = errand.submit(SHIP_OR_REFUND.call("x"));
    awaitStep(run, "ship", StepState.QUEUED);
    driver.close();
    start(TERM, this::echo);
    awaitStep(run, "ship", StepState.FAILED);
    run.cancel();

    assertThat(dead.replayAll()).isZero();
    assertThat(stepOf(run, "ship").state()).isEqualTo(StepState.FAILED);
  }
}
