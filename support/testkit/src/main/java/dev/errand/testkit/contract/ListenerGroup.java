package dev.errand.testkit.contract;

import static dev.errand.RunEvent.Kind.ACCEPTED;
import static dev.errand.RunEvent.Kind.CANCELLED;
import static dev.errand.RunEvent.Kind.DROPPED;
import static dev.errand.RunEvent.Kind.DUPLICATE;
import static dev.errand.RunEvent.Kind.FAILED;
import static dev.errand.RunEvent.Kind.HANDED_BACK;
import static dev.errand.RunEvent.Kind.REPLACED;
import static dev.errand.RunEvent.Kind.REPLAYED;
import static dev.errand.RunEvent.Kind.RETRYING;
import static dev.errand.RunEvent.Kind.STARTED;
import static dev.errand.RunEvent.Kind.STRUCK;
import static dev.errand.RunEvent.Kind.SUCCEEDED;
import static dev.errand.RunEvent.Kind.WORKER_LOST;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.Admission;
import dev.errand.Cooldown;
import dev.errand.Errand;
import dev.errand.Failure;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunEvent;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.Strike;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What listeners hear. */
abstract class ListenerGroup extends EngineGroup {
  private final List<RunEvent> events = new CopyOnWriteArrayList<>();
  private final Errand heard = connect(builder -> builder.listener(events::add));

  ListenerGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void eachDispositionIsHeard() {
    Task<String, String> task = ECHO.withQueue("q");
    Task<Void, Void> cooling = Task.of("cooling").withLimit(Cooldown.of(HOUR));
    errand.submit(cooling.call());
    heard.admin().strikes().strike(Strike.of("struck"));

    Run<String> run = heard.submit(task.call("a").key("k"));
    heard.submit(task.call("b").key("k"));
    heard.submit(task.call("c").key("k").replacing());
    Run<Void> dropped = heard.submit(cooling.call());
    Run<Void> struck = heard.submit(Task.of("struck").call());

    awaitKinds(ACCEPTED, DUPLICATE, REPLACED, DROPPED, STRUCK);
    assertThat(events)
        .extracting(RunEvent::runId, RunEvent::task, RunEvent::queue)
        .containsExactly(
            tuple(run.id(), "echo", "q"),
            tuple(run.id(), "echo", "q"),
            tuple(run.id(), "echo", "q"),
            tuple(dropped.id(), "cooling", "default"),
            tuple(struck.id(), "struck", "default"));
  }

  @Test
  void attemptsAreHeardInOrderWithTheirFailures() {
    Task<String, String> task = ECHO.withRetry(Retry.fixed(BRIEF).attempts(2));
    Run<String> run = heard.submit(task.call("x"));
    Worker failing = heard.worker().handle(task, FAILING).start();
    awaitKinds(ACCEPTED, STARTED, RETRYING, STARTED, FAILED);
    failing.close();

    heard.admin().deadLetters().replay(run.id());
    heard.worker().handle(task, ECHOING).start();

    awaitKinds(ACCEPTED, STARTED, RETRYING, STARTED, FAILED, REPLAYED, STARTED, SUCCEEDED);
    assertThat(events).extracting(RunEvent::attempt).containsExactly(0, 1, 1, 2, 2, 0, 1, 1);
    assertThat(events).extracting(RunEvent::runId).containsOnly(run.id());
    assertThat(events.get(2).failure().map(Failure::message)).contains("failed x");
    assertThat(events.get(4).failure()).isPresent();
    assertThat(events.get(4).reason()).contains("ATTEMPTS_EXHAUSTED");
  }

  @Test
  void cancelOfARunningAttemptIsHeardOnce() throws Exception {
    BlockingHandler hold = hold();
    Worker worker = heard.worker().handle(ECHO, hold).start();
    Run<String> run = errand.submit(ECHO.call("x"));
    hold.awaitStarted("x");

    heard.findById(ECHO, run.id()).orElseThrow().cancel();
    worker.awaitIdle(LONG);

    awaitKinds(STARTED, CANCELLED);
    assertThat(events.get(1).reason()).contains("REQUESTED");
  }

  @Test
  @Tag(ENGINE_ONLY)
  void whatAdmissionRulesDecideIsHeard() {
    Task<String, String> task =
        ECHO.withAdmission(
            (payload, context) ->
                payload.equals("later") ? Admission.postpone(HOUR) : Admission.drop("no"));
    heard.worker().handle(task, ECHOING).start();

    errand.submit(task.call("later"));
    awaitKinds(HANDED_BACK);
    errand.submit(task.call("never"));

    awaitKinds(HANDED_BACK, CANCELLED);
    assertThat(events.get(1).reason()).contains("DROPPED");
  }

  @Test
  void expiryIsHeardByTheWorkerThatFindsIt() {
    connectAhead(HOUR.negated()).submit(ECHO.call("x").expiresAfter(BRIEF));

    heard.worker().handle(ECHO, ECHOING).start();

    awaitKinds(CANCELLED);
    assertThat(events.get(0).reason()).contains("EXPIRED");
  }

  @Test
  void lostWorkerIsHeardByTheOneThatTakesOver() {
    BlockingHandler hold = hold();
    PartitionedBackend link = new PartitionedBackend(sandbox.backend());
    connect(builder -> builder.backend(link))
        .worker()
        .handle(ECHO, hold)
        .lease(Duration.ofMillis(300))
        .start();
    errand.submit(ECHO.call("x"));
    hold.awaitStarted("x");

    link.cut();
    heard.worker().handle(ECHO, ECHOING).start();

    awaitKinds(WORKER_LOST, STARTED, SUCCEEDED);
    link.mend();
  }

  @Test
  @Tag(ENGINE_ONLY)
  void listenerThatThrowsHarmsNoRunAndNoOtherListener() throws Exception {
    Errand client =
        connect(
            builder ->
                builder
                    .listener(
                        event -> {
                          throw new AssertionError("The test's listener throws.");
                        })
                    .listener(events::add));
    Run<String> run = client.submit(ECHO.call("x"));

    client.worker().handle(ECHO, ECHOING).start();

    assertThat(run.await(LONG)).isEqualTo("x");
    awaitKinds(ACCEPTED, STARTED, SUCCEEDED);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void listenerThatBlocksHoldsUpNoRun() throws Exception {
    CompletableFuture<String> release = new CompletableFuture<>();
    Errand client = connect(builder -> builder.listener(event -> release.join()));
    client.worker().handle(ECHO, ECHOING).start();

    try {
      assertThat(client.submit(ECHO.call("x")).await(LONG)).isEqualTo("x");
    } finally {
      release.complete("");
    }
  }

  private void awaitKinds(RunEvent.Kind... kinds) {
    eventually(() -> assertThat(events).extracting(RunEvent::kind).containsExactly(kinds));
  }
}
