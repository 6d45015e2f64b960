package dev.errand.testkit.contract;

import static dev.errand.CancelReason.DEPENDENCY;
import static dev.errand.FailureReason.ATTEMPTS_EXHAUSTED;
import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.WAITING;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.together;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.errand.CancelReason;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Runs that wait for other runs. */
abstract class DependencyGroup extends EngineGroup {
  private static final Task<String, String> ONCE = ECHO.withRetry(Retry.none());
  private static final Task<String, String> JOIN =
      Task.of("join", String.class, String.class).withQueue("joins");
  private static final TaskHandler<String, String> JOINING =
      (payload, context) -> payload + context.resultsOf(ECHO) + context.resultsOf(JOIN);

  DependencyGroup(Sandbox sandbox) {
    super(sandbox);
  }

  record Size(int width, List<String> tags) {}

  @Test
  void runWaitsUntilAllOfItsDependenciesHaveSucceeded() throws Exception {
    BlockingHandler hold = hold();
    start(ECHO, hold);
    start(JOIN, JOINING);
    List<Run<String>> roots = submitEach(ECHO, "a", "b");
    Run<String> left = errand.submit(JOIN.call("l").dependsOn(roots.get(0)));
    Run<String> end =
        errand.submit(JOIN.call("end").dependsOn(left).dependsOn(roots.get(1), roots.get(0), left));

    hold.release("a");
    left.await(LONG);
    assertUntouched(end, WAITING);
    hold.release("b");

    assertThat(end.await(LONG)).isEqualTo("end[b, a][l[a][]]");
  }

  @Test
  void resultIsReadWithItsType() throws Exception {
    Task<String, Size> measure = Task.of("measure", String.class, Size.class);
    start(measure, (payload, context) -> new Size(3, List.of(payload)));
    start(JOIN, (payload, context) -> context.resultOf(measure).tags().get(0));

    Run<Size> size = errand.submit(measure.call("tag"));

    assertThat(errand.submit(JOIN.call("x").dependsOn(size)).await(LONG)).isEqualTo("tag");
  }

  @Test
  void resultOfNeedsExactlyOneRunOfTheTask() throws Exception {
    start(ECHO, ECHOING);
    start(JOIN, (payload, context) -> context.resultOf(ECHO));

    Run<String> run =
        errand.submit(JOIN.call("x").retry(Retry.none()).dependsOn(submitEach(ECHO, "a", "b")));

    assertThat(awaitFailed(run, ATTEMPTS_EXHAUSTED).failure().message()).contains("2 runs", "echo");
  }

  @Test
  void dependentAlsoWaitsForItsOwnTime() throws Exception {
    Run<String> first = errand.submit(ECHO.call("a"));
    Run<String> later = errand.submit(ECHO.call("b").dependsOn(first).after(HOUR));

    Worker worker = start(ECHO, ECHOING);
    first.await(LONG);
    worker.awaitIdle(LONG);

    assertUntouched(later, SCHEDULED);
  }

  @Test
  void failureCancelsAllThatIsDownstreamAndReplayBringsItBack() throws Exception {
    Run<String> root = errand.submit(ONCE.call("a"));
    Run<String> middle = errand.submit(JOIN.call("m").dependsOn(root));
    Run<String> end = errand.submit(JOIN.call("e").dependsOn(middle));
    start(JOIN, JOINING);
    Worker failing = start(ONCE, FAILING);
    assertThat(awaitCancelled(middle, DEPENDENCY).message()).contains(root.id());
    assertThat(awaitCancelled(end, DEPENDENCY).message()).contains(root.id());
    failing.close();

    errand.admin().deadLetters().replay(root.id());
    assertUntouched(end, WAITING);
    start(ONCE, ECHOING);

    assertThat(end.await(LONG)).isEqualTo("e[][m[a][]]");
  }

  @Test
  void cancelEndsAllThatIsDownstreamAndNothingUpstream() throws Exception {
    Run<String> root = errand.submit(ECHO.call("a"));
    Run<String> middle = errand.submit(JOIN.call("m").dependsOn(root));
    Run<String> end = errand.submit(JOIN.call("e").dependsOn(middle, root));

    middle.cancel();

    assertThat(awaitCancelled(end, DEPENDENCY).message()).contains(middle.id());
    assertUntouched(root, QUEUED);
  }

  @Test
  void dependencyThatHasEndedCountsAtOnce() throws Exception {
    Run<String> cancelled = errand.submit(ECHO.call("c"));
    cancelled.cancel();
    start(
        ONCE,
        (payload, context) -> payload.equals("a") ? payload : FAILING.handle(payload, context));
    List<Run<String>> runs = submitEach(ONCE, "a", "b");
    runs.get(0).await(LONG);
    awaitFailed(runs.get(1), ATTEMPTS_EXHAUSTED);

    assertUntouched(errand.submit(JOIN.call("x").dependsOn(runs.get(0))), QUEUED);
    assertUntouched(errand.submit(JOIN.call("x").dependsOn(runs)), CANCELLED);
    assertUntouched(errand.submit(JOIN.call("x").dependsOn(cancelled)), CANCELLED);
  }

  @Test
  void dependentAddedAsItsDependencyEndsIsNeverLost() throws Exception {
    start(
        ONCE,
        (payload, context) -> payload.endsWith("0") ? FAILING.handle(payload, context) : payload);
    start(JOIN, JOINING);

    List<List<Run<String>>> dependents =
        together(
            4,
            thread ->
                numbers(50).stream()
                    .map(n -> errand.submit(JOIN.call("").dependsOn(errand.submit(ONCE.call(n)))))
                    .toList());

    for (List<Run<String>> runs : dependents) {
      for (int i = 0; i < runs.size(); i++) {
        if (i % 10 == 0) {
          awaitCancelled(runs.get(i), DEPENDENCY);
        } else {
          assertThat(runs.get(i).await(LONG)).isEqualTo("[" + i + "][]");
        }
      }
    }
  }

  @Test
  void unknownDependencyIsRefusedAndNothingIsStored() {
    String other = sandbox.newNamespace();
    Run<String> foreign = connect(builder -> builder.namespace(other)).submit(ECHO.call("a"));

    assertThatIllegalArgumentException()
        .isThrownBy(
            () -> errand.submitAll(List.of(JOIN.call("x"), JOIN.call("y").dependsOn(foreign))))
        .withMessageContaining(foreign.id());
    assertThat(errand.admin().queues().get("joins").length()).isZero();
  }

  @Test
  void expiredDependencyIsRefusedButOneThatIsNeededStays() throws Exception {
    Worker worker = start(ECHO, ECHOING);
    Run<String> needed = errand.submit(ECHO.call("needed"));
    Run<String> dependent = errand.submit(JOIN.call("x").dependsOn(needed));
    Run<String> expired = errand.submit(ECHO.call("expired"));
    results(List.of(needed, expired));
    worker.close();

    Errand later = connectAhead(HOUR.multipliedBy(2));
    later.worker().handle(JOIN, JOINING).start();

    assertThat(dependent.await(LONG)).isEqualTo("x[needed][]");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> later.submit(JOIN.call("y").dependsOn(expired)))
        .withMessageContaining(expired.id());
  }

  @Test
  void dependentsStayWithARunThatIsReplacedInPlace() throws Exception {
    Run<String> older = errand.submit(ECHO.call("old").key("k"));
    Run<String> dependent = errand.submit(JOIN.call("x").dependsOn(older));

    errand.submit(ECHO.call("new").key("k").replacing());
    start(ECHO, ECHOING);
    start(JOIN, JOINING);

    assertThat(dependent.await(LONG)).isEqualTo("x[new][]");
  }

  @Test
  void replacementInPlaceHasOnlyItsOwnDependencies() throws Exception {
    List<Run<String>> roots = submitEach(ECHO, "a", "b");
    Run<String> run = errand.submit(JOIN.call("old").key("k").dependsOn(roots.get(0)));

    errand.submit(JOIN.call("new").key("k").replacing().dependsOn(roots.get(1)));
    roots.get(0).cancel();
    start(ECHO, ECHOING);
    start(JOIN, JOINING);

    assertThat(run.await(LONG)).isEqualTo("new[b][]");
  }

  @Test
  void dependentsFollowReplacementsOfRunsThatWereExecuting() throws Exception {
    BlockingHandler hold = hold();
    start(
        ECHO,
        (payload, context) ->
            payload.equals("last")
                ? payload
                : FAILING.handle(hold.handle(payload, context), context));
    start(JOIN, JOINING);
    Run<String> first = errand.submit(ECHO.call("first").key("k"));
    Run<String> dependent = errand.submit(JOIN.call("x").dependsOn(first));
    hold.awaitStarted("first");

    errand.submit(ECHO.call("second").key("k").replacing());
    hold.release("first");
    hold.awaitStarted("first", "second");
    awaitCancelled(first, CancelReason.REPLACED);
    assertUntouched(dependent, WAITING);
    errand.submit(ECHO.call("last").key("k").replacing());
    hold.release("second");

    assertThat(dependent.await(LONG)).isEqualTo("x[last][]");
  }

  @Test
  void replacementThatWouldWaitForItselfIsRefused() throws Exception {
    Run<String> older = errand.submit(ECHO.call("old").key("k"));
    Run<String> middle = errand.submit(JOIN.call("m").dependsOn(older));
    Run<String> end = errand.submit(JOIN.call("e").dependsOn(middle));

    for (Run<String> downstream : List.of(older, end)) {
      assertThatIllegalArgumentException()
          .isThrownBy(
              () -> errand.submit(ECHO.call("new").key("k").replacing().dependsOn(downstream)))
          .withMessageContainingAll(older.id(), "wait for itself");
    }

    start(ECHO, ECHOING);
    start(JOIN, JOINING);
    assertThat(end.await(LONG)).isEqualTo("e[][m[old][]]");
  }
}
