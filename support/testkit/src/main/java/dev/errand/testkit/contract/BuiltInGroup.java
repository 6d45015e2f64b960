package dev.errand.testkit.contract;

import static dev.errand.BuiltInTasks.SLEEP;
import static dev.errand.BuiltInTasks.TRACE;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import dev.errand.BuiltInTasks.Message;
import dev.errand.BuiltInTasks.Sleep;
import dev.errand.Call;
import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.Outcome;
import dev.errand.Progress;
import dev.errand.Run;
import dev.errand.Worker;
import dev.errand.admin.TaskInfo;
import java.time.Duration;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The tasks that every worker handles. */
abstract class BuiltInGroup extends EngineGroup {
  private static final Call<String> HELLO = TRACE.call(new Message("hello"));

  BuiltInGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void everyWorkerAnswersByConstantAndByName() throws Exception {
    Run<String> early = errand.submit(HELLO);
    start(ECHO, ECHOING);

    Run<String> trace = errand.submit(Call.named("errand.trace", "{\"message\":\"hi\"}"));
    Run<String> fail = errand.submit(Call.named("errand.fail", "{\"message\":\"boom\"}"));

    assertThat(early.await(LONG)).isEqualTo("hello");
    assertThat(trace.await(LONG)).isEqualTo("\"hi\"");
    awaitFailed(fail, FailureReason.ATTEMPTS_EXHAUSTED);
    assertThat(fail.status().errors()).extracting(Failure::message).containsExactly("boom");
    assertThat(errand.admin().catalogue())
        .extracting(TaskInfo::name)
        .containsExactly("echo", "errand.fail", "errand.sleep", "errand.trace");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void sleepTakesItsSecondsAndRefusesNegativeOnes() throws Exception {
    start(ECHO, ECHOING);
    long start = System.nanoTime();

    Run<String> run = errand.submit(Call.named("errand.sleep", "{\"seconds\":0.25}"));
    run.await(LONG);

    assertThat(Duration.ofNanos(System.nanoTime() - start))
        .isGreaterThanOrEqualTo(Duration.ofMillis(250));
    assertThat(run.status().progress()).contains(new Progress(250, 250, ""));
    awaitFailed(
        errand.submit(Call.named("errand.sleep", "{\"seconds\":-1}")),
        FailureReason.UNREADABLE_PAYLOAD);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void cancelEndsASleep() throws Exception {
    Worker worker = start(ECHO, ECHOING);
    Run<Void> run = errand.submit(SLEEP.call(new Sleep(3600)));
    eventually(() -> assertThat(run.status().progress()).isPresent());

    assertThat(run.cancel()).isTrue();

    worker.awaitIdle(LONG);
  }

  @Test
  void callFindsAWorkerThatDoesNotServeTheDefaultQueue() throws Exception {
    start(ECHO.withQueue("images"), ECHOING);
    eventually(() -> assertThat(errand.admin().workers()).hasSize(1));

    Run<String> typed = errand.submit(HELLO);
    Run<String> named = errand.submit(Call.named("errand.trace", "{\"message\":\"hi\"}"));

    assertThat(typed.await(LONG)).isEqualTo("hello");
    assertThat(named.await(LONG)).isEqualTo("\"hi\"");
    assertThat(errand.admin().workers().get(0).queues()).containsOnlyKeys("images");
  }

  @Test
  void callGoesToTheDefaultQueueIfThatIsServedUnlessItNamesAnother() throws Exception {
    start(ECHO, ECHOING);
    start(ECHO.withQueue("images"), ECHOING);
    eventually(() -> assertThat(errand.admin().workers()).hasSize(2));

    Run<String> aimed = errand.submit(HELLO.queue("images"));

    assertThat(errand.submit(HELLO).status().queue()).isEqualTo("default");
    assertThat(aimed.await(LONG)).isEqualTo("hello");
    assertThat(aimed.status().queue()).isEqualTo("images");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void applicationsOwnHandlerTakesThePlaceOfABuiltInOne() throws Exception {
    start(TRACE, (message, context) -> "own");

    assertThat(errand.submit(HELLO).await(LONG)).isEqualTo("own");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void builtInTasksAloneMakeAWorkerOnlyOnAQueueThatIsNamed() throws Exception {
    assertThatIllegalStateException()
        .isThrownBy(() -> errand.worker().start())
        .withMessageContaining("no task");

    errand.worker().queue("images", 1).start();

    Run<String> run =
        errand.submit(Call.named("errand.trace", "{\"message\":\"hi\"}").queue("images"));
    assertThat(run.outcome(LONG)).isInstanceOf(Outcome.Succeeded.class);
  }
}
