package dev.errand.testkit.contract;

import static dev.errand.admin.HistoryQuery.all;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Failure;
import dev.errand.Outcome;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.admin.History;
import dev.errand.admin.HistoryQuery;
import dev.errand.admin.Page;
import dev.errand.spi.Database;
import dev.errand.spi.ResultStore;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.workflow.Workflow;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Ended runs reach the history: the backend's own, or one in memory behind it. */
@Tag("history")
abstract class HistoryGroup extends EngineGroup {
  private final Database database;
  private final AtomicBoolean down = new AtomicBoolean();
  private final AtomicInteger refusals = new AtomicInteger();

  HistoryGroup(Sandbox sandbox) {
    super(sandbox);
    this.database =
        (Database)
            (sandbox.backend() instanceof Database
                ? sandbox.backend()
                : BackendContract.backendFor("memory://"));
  }

  @Test
  void purgeDeletesADeadLetterAndItsStepsFromTheHistory() throws Exception {
    Errand client = connect(builder -> builder.store(database));
    Task<String, String> failing =
        Task.of("failing", String.class, String.class).withRetry(Retry.none());
    Workflow<String, String> inner =
        FlowGroup.workflow("inner", (flow, in) -> flow.run("echo", ECHO, in));
    Workflow<String, String> outer =
        FlowGroup.workflow((flow, in) -> flow.run("fail", failing, flow.run("inner", inner, in)));
    client.worker().handle(outer).handle(ECHO, ECHOING).handle(failing, FAILING).start();
    Run<String> kept = client.submit(ECHO.call("kept"));
    Run<String> run = client.submit(outer.call("personal"));
    kept.await(LONG);
    run.outcome(LONG);
    dev.errand.admin.History history = client.admin().history().orElseThrow();
    eventually(() -> assertThat(history.list(HistoryQuery.all(), 10).items()).hasSize(5));

    assertThat(client.admin().deadLetters().purge(kept.id())).isFalse();
    assertThat(client.admin().deadLetters().purge(run.id())).isTrue();

    assertThat(history.list(HistoryQuery.all(), 10).items())
        .extracting(RunStatus::id)
        .containsExactly(kept.id());
  }

  @Test
  void runIsKeptWithItsAttemptsAfterTheBackendHasDroppedIt() throws Exception {
    Errand client = connect(builder -> builder.store(database));
    Task<String, String> task = ECHO.withRetry(Retry.fixed(Duration.ZERO).attempts(2));
    client
        .worker()
        .handle(
            task,
            (payload, context) ->
                context.attempt() == 1 ? FAILING.handle(payload, context) : payload)
        .start();
    Run<String> run = client.submit(task.call("kept").key("k"));
    run.await(LONG);
    client.close();

    Errand later =
        connect(
            builder ->
                builder
                    .backend(
                        timedBy(InstantSource.offset(InstantSource.system(), HOUR.multipliedBy(2))))
                    .store(database));
    assertThat(later.admin().run(run.id())).isEmpty();
    RunStatus kept = history(later).get(run.id()).orElseThrow();
    assertThat(kept.attempts()).isEqualTo(2);
    assertThat(kept.errors()).extracting(Failure::message).containsExactly("failed kept");
    assertThat(kept.outcome()).containsInstanceOf(Outcome.Succeeded.class);
    assertThat(kept.payload()).isEqualTo("\"kept\"");
    assertThat(kept.steps()).isEmpty();
  }

  @Test
  void runsGoOnWhileTheHistoryIsDownAndItCatchesUpAfterwards() throws Exception {
    Errand client = connect(builder -> builder.store(new Fallible()));
    down.set(true);
    client.worker().handle(ECHO, ECHOING).start();
    assertThat(results(submitMany(ECHO, 600))).hasSize(600);
    eventually(() -> assertThat(refusals.get()).isPositive());
    assertThat(results(submitMany(ECHO, 600))).hasSize(600);

    down.set(false);

    ResultStore stored =
        sandbox.closing(
            database.openHistory(new StoreSettings(namespace, 60_000, 0, Optional.empty())));
    eventually(() -> assertThat(stored.summarize(all()).succeeded()).isEqualTo(1200));
  }

  @Test
  void replayedRunIsThereOnceWithItsLatestEnding() throws Exception {
    Errand client = connect(builder -> builder.store(database));
    AtomicBoolean mended = new AtomicBoolean();
    client
        .worker()
        .handle(
            ECHO, (payload, context) -> mended.get() ? payload : FAILING.handle(payload, context))
        .start();
    Run<String> run = client.submit(ECHO.call("a").retry(Retry.none()));
    eventually(() -> assertThat(history(client).summarize(all()).failed()).isEqualTo(1));

    mended.set(true);
    client.admin().deadLetters().replay(run.id());

    eventually(
        () ->
            assertThat(history(client).list(all(), 10).items())
                .extracting(RunStatus::state)
                .containsExactly(RunState.SUCCEEDED));
  }

  @Test
  void pagesGiveEachRunOnceAlsoWithNoWorker() {
    Errand client = connect(builder -> builder.store(database));
    List<Run<String>> runs = client.submitAll(numbers(5).stream().map(ECHO::call).toList());
    runs.forEach(Run::cancel);

    Page<RunStatus> first = history(client).list(all(), 3);
    Page<RunStatus> second = history(client).list(all(), 2, first.next().orElseThrow());

    assertThat(second.next()).isEmpty();
    assertThat(Stream.concat(first.items().stream(), second.items().stream()).map(RunStatus::id))
        .containsExactlyInAnyOrderElementsOf(runs.stream().map(Run::id).toList());
    assertThatThrownBy(() -> history(client).list(all(), 3, "'; --"))
        .hasMessageContaining("not from a page");
  }

  @Test
  void workerPrunesWhatIsPastTheHistoryRetention() {
    Errand client = connect(builder -> builder.store(database));
    client.submit(ECHO.call("old")).cancel();
    assertThat(history(client).summarize(all()).count()).isEqualTo(1);

    InstantSource tomorrow = InstantSource.offset(InstantSource.system(), Duration.ofDays(1));
    connect(builder -> builder.backend(timedBy(tomorrow)).store(database).historyRetention(HOUR))
        .worker()
        .handle(ECHO, ECHOING)
        .start();

    eventually(() -> assertThat(history(client).summarize(all()).count()).isZero());
  }

  @Test
  void retentionOfZeroKeepsNoHistory() {
    Errand client = connect(builder -> builder.store(database).historyRetention(Duration.ZERO));
    client.submit(ECHO.call("a")).cancel();

    assertThat(client.admin().history()).isEmpty();
    assertThat(openStore().endings().take(1000, 1)).isEmpty();
  }

  private static History history(Errand client) {
    return client.admin().history().orElseThrow();
  }

  /** The database, with a history that refuses every request while it is down. */
  private final class Fallible implements Database {
    @Override
    public TaskStore open(StoreSettings settings) {
      return database.open(settings);
    }

    @Override
    public ResultStore openHistory(StoreSettings settings) {
      ResultStore history = database.openHistory(settings);
      return (ResultStore)
          Proxy.newProxyInstance(
              ResultStore.class.getClassLoader(),
              new Class<?>[] {ResultStore.class},
              (proxy, method, arguments) -> {
                if (down.get() && !method.getName().equals("close")) {
                  refusals.addAndGet(method.getName().equals("save") ? 1 : 0);
                  throw new BackendException("The test has taken the history down.");
                }
                return method.invoke(history, arguments);
              });
    }
  }
}
