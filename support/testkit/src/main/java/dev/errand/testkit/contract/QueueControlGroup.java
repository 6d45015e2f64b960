package dev.errand.testkit.contract;

import static dev.errand.Disposition.ACCEPTED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.testkit.contract.Waits.LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.CancelReason;
import dev.errand.Concurrency;
import dev.errand.Outcome;
import dev.errand.Priority;
import dev.errand.QueueFullException;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.QueueInfo;
import dev.errand.admin.Queues;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.concurrent.Future;
import org.junit.jupiter.api.Test;

/** What an operator does to a queue. */
abstract class QueueControlGroup extends EngineGroup {
  private static final String QUEUE = Task.DEFAULT_QUEUE;

  private final Queues queues = errand.admin().queues();

  QueueControlGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void pausedQueueKeepsItsRunsFromEveryWorkerUntilResumed() throws Exception {
    Worker early = connect().worker().handle(ECHO, ECHOING).queue("other", 1).start();
    queues.pause(QUEUE);
    Run<String> run = errand.submit(ECHO.call("x"));

    assertThat(errand.submit(ECHO.call("other").queue("other")).await(LONG)).isEqualTo("other");
    early.awaitIdle(LONG);
    start(ECHO, ECHOING).awaitIdle(LONG);

    assertUntouched(run, QUEUED);
    assertThat(queues.get(QUEUE).paused()).isTrue();
    queues.resume(QUEUE);
    assertThat(run.await(LONG)).isEqualTo("x");
  }

  @Test
  void fullQueueRefusesCallsAndSaysWhichItTook() throws Exception {
    queues.setMaxLength(QUEUE, 2);

    assertThatExceptionOfType(QueueFullException.class)
        .isThrownBy(() -> submitMany(ECHO, 4))
        .withMessageContaining(QUEUE)
        .satisfies(
            full ->
                assertThat(full.submitted())
                    .extracting(run -> run.status().payload())
                    .containsExactly("\"0\"", "\"1\""));
    assertThatExceptionOfType(QueueFullException.class)
        .isThrownBy(() -> errand.submit(ECHO.call("x")));

    assertThat(queues.get(QUEUE).length()).isEqualTo(2);
    queues.removeMaxLength(QUEUE);
    assertThat(errand.submit(ECHO.call("x")).disposition()).isEqualTo(ACCEPTED);
  }

  @Test
  void fullQueueRefusesOnlyItsOwnOfManyConcurrentSubmits() throws Exception {
    queues.setMaxLength(QUEUE, 5);

    List<Boolean> taken =
        Waits.together(
            32,
            thread -> {
              try {
                errand.submit(ECHO.call("x").queue(thread < 16 ? QUEUE : "other"));
                return true;
              } catch (QueueFullException e) {
                return false;
              }
            });

    assertThat(Collections.frequency(taken.subList(0, 16), true)).isEqualTo(5);
    assertThat(taken.subList(16, 32)).containsOnly(true);
    assertThat(queues.list()).extracting(QueueInfo::length).containsExactly(5L, 16L);
  }

  @Test
  void timeToLiveExpiresTheCallsMadeWhileItIsSet() throws Exception {
    queues.setTimeToLive(QUEUE, Duration.ofMinutes(1));
    Run<String> expired = errand.submit(ECHO.call("expired"));
    queues.removeTimeToLive(QUEUE);
    Run<String> kept = errand.submit(ECHO.call("kept"));

    connectAhead(Duration.ofMinutes(2)).worker().handle(ECHO, ECHOING).start();

    awaitCancelled(expired, CancelReason.EXPIRED);
    assertThat(kept.await(LONG)).isEqualTo("kept");
  }

  @Test
  void clearDeletesPayloadsKeysAndLimitsAndSparesWhatRuns() throws Exception {
    Task<String, String> task = ECHO.withLimit(Concurrency.max(1).ordered());
    BlockingHandler hold = hold();
    start(task, hold);
    Run<String> running = errand.submit(task.call("running"));
    hold.awaitStarted("running");
    Run<String> waiting = errand.submit(task.call("waiting").key("k"));
    errand.submit(task.call("scheduled").after(HOUR));
    submitMany(Task.of("unserved", String.class, String.class), 2_100);
    Future<Outcome<String>> completion = waiting.completion().toCompletableFuture();

    assertThat(queues.clear(QUEUE)).isEqualTo(2_102);

    assertThat(finish(completion)).isInstanceOf(Outcome.Cancelled.class);
    assertThat(waiting.status().payloadBytes()).isEmpty();
    assertThat(errand.find(task, "k")).isEmpty();
    assertThat(queues.get(QUEUE).length()).isZero();
    hold.releaseAll();
    assertThat(running.await(LONG)).isEqualTo("running");
    assertThat(errand.submit(task.call("next").key("k")).await(LONG)).isEqualTo("next");
  }

  @Test
  void snapshotGivesCountsAndRunsInOrder() throws Exception {
    errand.submit(ECHO.call("later").after(HOUR));
    errand.submit(ECHO.call("normal"));
    errand.submit(ECHO.call("high").priority(Priority.HIGH));
    errand.submit(ECHO.call("x").queue("another"));

    assertThat(queues.list())
        .extracting(QueueInfo::name, QueueInfo::scheduled, QueueInfo::queued)
        .containsExactly(tuple("another", 0L, 1L), tuple(QUEUE, 1L, 2L));
    assertThat(queues.runs(QUEUE, QUEUED, 10))
        .extracting(RunStatus::payload)
        .containsExactly("\"high\"", "\"normal\"");
    assertThat(queues.get("unused").length()).isZero();
    assertThatIllegalArgumentException().isThrownBy(() -> queues.runs(QUEUE, SUCCEEDED, 10));
    assertThatIllegalArgumentException().isThrownBy(() -> queues.runs(QUEUE, QUEUED, 1_001));
  }
}
