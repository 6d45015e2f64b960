package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.EngineGroup.BRIEF;
import static dev.errand.testkit.contract.EngineGroup.ECHO;
import static dev.errand.testkit.contract.EngineGroup.FAILING;
import static dev.errand.testkit.contract.EngineGroup.HOUR;
import static dev.errand.testkit.contract.EngineGroup.noting;
import static dev.errand.testkit.contract.EngineGroup.numbers;
import static dev.errand.testkit.contract.Waits.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.Outcome;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunEvent;
import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.DeadLetters;
import dev.errand.admin.Page;
import dev.errand.spi.Broker;
import dev.errand.spi.Transport;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

/** Retries and dead letters on a transport alone. */
abstract class AloneFailureGroup extends AloneGroup {
  private static final Task<String, String> ONCE = ECHO.withRetry(Retry.none());
  private static final Task<String, String> OTHER = Task.of("other", String.class, String.class);

  AloneFailureGroup(Sandbox sandbox, Broker broker) {
    super(sandbox, broker);
  }

  @Test
  void aFailedAttemptIsRetriedAndDrainingWaitsForThat() throws Exception {
    errand.submit(ECHO.call("a").retry(Retry.fixed(BRIEF).attempts(5)));

    errand
        .worker()
        .handle(
            ECHO,
            (text, context) -> {
              executed.add(text + context.attempt());
              if (context.attempt() < 3) {
                throw new IOException("not yet");
              }
              return text;
            })
        .start()
        .runUntilEmpty();

    assertThat(executed).containsExactly("a1", "a2", "a3");
    assertThat(errand.admin().deadLetters().count()).isZero();
  }

  @Test
  void aDeadLetterKeepsItsRunAndItsReplayHasAllAttemptsAgain() {
    List<RunEvent.Kind> heard = new CopyOnWriteArrayList<>();
    DeadLetters deadLetters =
        connect(builder -> builder.listener(event -> heard.add(event.kind())))
            .admin()
            .deadLetters();
    Run<String> run = errand.submit(ECHO.call("a").header("h", "v"));
    Worker failing =
        errand.worker().handle(ECHO.withRetry(Retry.fixed(BRIEF).attempts(2)), FAILING).start();
    awaitDeadLetters(1);
    failing.close();

    RunStatus dead = deadLetters.get(run.id()).orElseThrow();
    assertThat(reason(dead)).isEqualTo(FailureReason.ATTEMPTS_EXHAUSTED);
    assertThat(dead.errors()).extracting(Failure::attempt).containsExactly(1, 2);
    assertThat(dead.errors()).extracting(Failure::message).containsOnly("failed a");
    assertThat(List.of(dead.task(), dead.payload(), dead.headers().toString(), dead.attempts()))
        .containsExactly("echo", "\"a\"", "{h=v}", 2);

    assertThat(deadLetters.replay(run.id())).isTrue();
    assertThat(deadLetters.replay(run.id())).isFalse();
    errand
        .worker()
        .handle(ECHO, (text, it) -> String.valueOf(executed.add(it.runId() + text + it.attempt())))
        .start();
    awaitExecuted(run.id() + "a1");
    assertThat(deadLetters.count()).isZero();
    eventually(() -> assertThat(heard).containsExactly(RunEvent.Kind.REPLAYED));
  }

  @Test
  void deadLettersAreListedInPagesAndPurgedOrReplayed() {
    List<Run<String>> runs = errand.submitAll(numbers(30).stream().map(ONCE::call).toList());
    Worker failing = errand.worker().handle(ONCE, FAILING).start();
    awaitDeadLetters(30);
    failing.close();
    List<String> replayed = new CopyOnWriteArrayList<>();
    DeadLetters deadLetters =
        connect(builder -> builder.listener(event -> replayed.add(event.runId())))
            .admin()
            .deadLetters();

    Page<RunStatus> first = deadLetters.list(20);
    assertThat(deadLetters.purge(first.items().get(3).id())).isTrue();
    Page<RunStatus> second = deadLetters.list(20, first.next().orElseThrow());

    List<RunStatus> listed = new ArrayList<>(first.items());
    listed.addAll(second.items());
    assertThat(second.next()).isEmpty();
    assertThat(listed)
        .extracting(RunStatus::id)
        .containsExactlyInAnyOrderElementsOf(runs.stream().map(Run::id).toList());
    assertThat(deadLetters.get(first.items().get(3).id())).isEmpty();
    assertThat(deadLetters.replayAll()).isEqualTo(29);
    awaitQueued("default", 29);
    eventually(() -> assertThat(replayed).hasSize(29).doesNotHaveDuplicates());

    errand.worker().handle(ONCE, FAILING).start();
    awaitDeadLetters(29);
    assertThat(deadLetters.purgeAll()).isEqualTo(29);
    assertThat(deadLetters.count()).isZero();
  }

  @Test
  void aTimeoutInterruptsTheHandler() {
    BlockingHandler hold = hold();
    errand.worker().handle(ONCE.withTimeout(BRIEF), hold).start();

    errand.submit(ONCE.call("slow"));

    assertThat(reason(awaitDeadLetters(1).get(0))).isEqualTo(FailureReason.TIMED_OUT);
    assertThat(hold.interrupted()).containsExactly("slow");
  }

  @Test
  void whatCannotBeReadBecomesADeadLetterWithItsBytesAndTheOthersRun() {
    byte[] foreign = "{\"from\": \"elsewhere\"}".getBytes(UTF_8);
    byte[] newer = {'E', 'R', 'N', 'D', 2, 7, 7};
    errand.submit(Call.named("echo", "{\"no\":\"string\"}"));
    sandbox
        .closing(broker.open(namespace))
        .send(
            List.of(
                new Transport.Message("default_p5", 0, foreign),
                new Transport.Message("default_p5", 0, newer)));
    errand.submit(ECHO.call("good"));

    errand.worker().handle(ECHO, noting(executed)).start();

    awaitExecuted("good");
    List<RunStatus> dead = awaitDeadLetters(3);
    assertThat(dead).allMatch(run -> reason(run) == FailureReason.UNREADABLE_PAYLOAD);
    assertThat(dead)
        .extracting(RunStatus::payloadBytes)
        .containsExactlyInAnyOrder(foreign, newer, "{\"no\":\"string\"}".getBytes(UTF_8));
    assertThat(dead)
        .filteredOn(run -> run.errors().get(0).message().contains("has format 2"))
        .hasSize(1);
  }

  @Test
  void anUnknownTaskWaitsForAWorkerThatKnowsIt() {
    errand.submit(OTHER.call("theirs"));
    errand.submit(ECHO.call("ours"));
    errand.worker().handle(ECHO, noting(executed)).start();
    awaitExecuted("ours");

    connect(builder -> builder).worker().handle(OTHER, noting(executed)).start();

    awaitExecuted("ours", "theirs");
  }

  @Test
  void aTaskThatNoWorkerKnowsForAnHourBecomesADeadLetter() {
    errand.submit(OTHER.call("theirs"));
    errand.submit(ECHO.call("ours"));
    try (Worker unused = errand.worker().handle(ECHO, noting(executed)).start()) {
      awaitExecuted("ours");
    }
    assertThat(errand.admin().deadLetters().count()).isZero();

    connectAhead(HOUR).worker().handle(ECHO, noting(executed)).start();

    assertThat(reason(awaitDeadLetters(1).get(0))).isEqualTo(FailureReason.UNKNOWN_TASK);
  }

  @Test
  void aRunThatEndsFiveWorkersBecomesADeadLetterAndItsNeighboursSucceed() throws Exception {
    errand.submit(ECHO.call("poison"));
    errand.submitAll(numbers(6).stream().map(ECHO::call).toList());

    for (int lost = 0; lost < 5; lost++) {
      loseAWorkerToThePoison();
    }
    errand.worker().handle(ECHO, noting(executed)).start().runUntilEmpty();

    RunStatus dead = awaitDeadLetters(1).get(0);
    assertThat(reason(dead)).isEqualTo(FailureReason.WORKERS_LOST);
    assertThat(dead.payload()).isEqualTo("\"poison\"");
    assertThat(executed).containsAll(numbers(6)).doesNotContain("poison");
  }

  @Test
  void aRunThatWentBackSixTimesWithoutStartingExecutesAloneAndIsNoDeadLetter() throws Exception {
    errand.submitAll(numbers(3).stream().map(ECHO::call).toList());
    Transport transport = sandbox.closing(broker.open(namespace));
    for (int round = 0; round < 6; round++) {
      receiveAndRelease(transport, 3);
    }
    AtomicInteger executing = new AtomicInteger();
    List<Integer> company = new CopyOnWriteArrayList<>();

    errand
        .worker()
        .handle(
            ECHO,
            (text, context) -> {
              company.add(executing.getAndIncrement());
              Thread.sleep(20);
              executing.decrementAndGet();
              return String.valueOf(executed.add(text));
            })
        .start()
        .runUntilEmpty();

    assertThat(executed).containsExactlyInAnyOrderElementsOf(numbers(3));
    assertThat(company).containsOnly(0);
    assertThat(errand.admin().deadLetters().count()).isZero();
  }

  private static void receiveAndRelease(Transport transport, int count) {
    List<Transport.Delivery> received = new CopyOnWriteArrayList<>();
    Transport.Receiver<Transport.Delivery> receiver =
        new Transport.Receiver<>() {
          @Override
          public void received(Transport.Delivery delivery) {
            received.add(delivery);
          }

          @Override
          public void lost() {}
        };
    try (Subscription unused = transport.receive("default_p5", count, receiver)) {
      eventually(() -> assertThat(received).hasSize(count));
    }
    transport.release(received);
  }

  /** The others do not finish beside the poison, so they lose the same workers. */
  private void loseAWorkerToThePoison() {
    Transport transport = sandbox.closing(broker.open(namespace));
    AtomicBoolean crashed = new AtomicBoolean();
    try (Errand doomed = connect(builder -> builder.broker(name -> transport))) {
      doomed
          .worker()
          .handle(
              ECHO,
              (text, context) -> {
                Thread.sleep(text.equals("poison") ? 20 : 100);
                if (text.equals("poison")) {
                  transport.close();
                  crashed.set(true);
                } else if (!crashed.get()) {
                  executed.add(text);
                }
                return text;
              })
          .gracePeriod(Duration.ZERO)
          .start();
      eventually(() -> assertThat(crashed).isTrue());
    }
  }

  private static FailureReason reason(RunStatus dead) {
    return ((Outcome.Failed<String>) dead.outcome().orElseThrow()).reason();
  }
}
