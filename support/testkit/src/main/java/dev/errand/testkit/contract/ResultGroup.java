package dev.errand.testkit.contract;

import static dev.errand.RunState.CANCELLED;
import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.RUNNING;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.tuple;

import com.codahale.metrics.MetricRegistry;
import dev.errand.CancelReason;
import dev.errand.Errand;
import dev.errand.FailureReason;
import dev.errand.Outcome;
import dev.errand.Progress;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunCancelledException;
import dev.errand.RunExpiredException;
import dev.errand.RunFailedException;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.Task;
import dev.errand.Worker;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Waiting for outcomes, watching runs, progress and retention. */
abstract class ResultGroup extends EngineGroup {
  ResultGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void anotherClientGetsTheResultInEveryForm() throws Exception {
    Run<String> submitted = errand.submit(ECHO.call("x"));
    Errand other = connect();
    Run<String> run = other.findById(ECHO, submitted.id()).orElseThrow();
    Future<Outcome<String>> completion = run.completion().toCompletableFuture();

    start(ECHO, ECHOING);

    assertThat(finish(completion)).isEqualTo(new Outcome.Succeeded<>("x"));
    assertThat(run.await(LONG)).isEqualTo("x");
    assertThat(run.outcome(LONG)).isEqualTo(new Outcome.Succeeded<>("x"));
    assertThat(run.status().outcome()).contains(new Outcome.Succeeded<>("\"x\""));
    assertThat(other.admin().run(run.id()).orElseThrow().await(LONG)).isEqualTo("\"x\"");
    assertThat(run.cancel()).isFalse();
  }

  @Test
  void lookUpsTellAMissingRunFromOneOfAnotherTask() throws Exception {
    String id = errand.submit(ECHO.call("x")).id();

    assertThat(errand.find(ECHO, "missing")).isEmpty();
    assertThat(errand.findById(ECHO, "0".repeat(26))).isEmpty();
    assertThat(errand.admin().run("not an id")).isEmpty();
    assertThatIllegalArgumentException().isThrownBy(() -> errand.findById(Task.of("other"), id));
  }

  @Test
  void awaitThrowsForAFailureAndForACancel() throws Exception {
    start(ECHO, FAILING);
    Run<String> failed = errand.submit(ECHO.call("x").retry(Retry.none()));
    Run<String> cancelled = errand.submit(ECHO.call("x").after(HOUR));
    cancelled.cancel();

    assertThatExceptionOfType(RunFailedException.class)
        .isThrownBy(() -> failed.await(LONG))
        .withMessageContaining("failed x");
    assertThatExceptionOfType(RunCancelledException.class)
        .isThrownBy(() -> cancelled.await(LONG))
        .extracting(RunCancelledException::reason)
        .isEqualTo(CancelReason.REQUESTED);
  }

  @Test
  void givingUpAWaitLeavesTheRunAndOtherWaits() throws Exception {
    Run<String> run = errand.submit(ECHO.call("x"));
    Future<Outcome<String>> kept = run.completion().toCompletableFuture();

    assertThatExceptionOfType(TimeoutException.class).isThrownBy(() -> run.await(BRIEF));
    run.completion().toCompletableFuture().cancel(true);
    start(ECHO, ECHOING);

    assertThat(finish(kept)).isEqualTo(new Outcome.Succeeded<>("x"));
  }

  @Test
  void cancelEndsTheWaitOfAnotherClient() throws Exception {
    Run<String> run = errand.submit(ECHO.call("x").after(HOUR));
    Future<Outcome<String>> completion = run.completion().toCompletableFuture();

    connect().findById(ECHO, run.id()).orElseThrow().cancel();

    assertThat(finish(completion)).isInstanceOf(Outcome.Cancelled.class);
  }

  @Test
  void closingTheClientEndsItsWaitsAndWorkers() throws Exception {
    Errand client = connect();
    Worker worker = client.worker().handle(ECHO, ECHOING).start();
    Future<Outcome<String>> completion =
        client.submit(ECHO.call("x").after(HOUR)).completion().toCompletableFuture();

    client.close();

    assertThatExceptionOfType(ExecutionException.class).isThrownBy(() -> finish(completion));
    assertThat(worker.isHealthy()).isFalse();
    assertThat(errand.admin().workers()).isEmpty();
  }

  @Test
  void runPastItsRetentionIsExpired() throws Exception {
    Errand brief = connect(builder -> builder.retention(Duration.ofMinutes(10)));
    Worker worker = brief.worker().handle(ECHO, ECHOING).start();
    Run<String> run = errand.submit(ECHO.call("x").key("k"));
    run.await(LONG);
    worker.close();
    AtomicReference<Duration> ahead = new AtomicReference<>(Duration.ofMinutes(5));
    Errand later = connectAt(() -> Instant.now().plus(ahead.get()));
    Run<String> handle = later.find(ECHO, "k").orElseThrow();

    ahead.set(Duration.ofMinutes(11));

    assertThatExceptionOfType(RunExpiredException.class).isThrownBy(handle::status);
    assertThatExceptionOfType(RunExpiredException.class).isThrownBy(handle::cancel);
    assertThatExceptionOfType(RunExpiredException.class).isThrownBy(() -> handle.await(LONG));
    assertThat(later.find(ECHO, "k")).isEmpty();
  }

  @Test
  void handlerSubmitsFurtherRunsThatOutliveItsFailure() throws Exception {
    Task<String, String> parent =
        Task.of("parent", String.class, String.class).withRetry(Retry.none());
    errand
        .worker()
        .handle(ECHO, ECHOING)
        .handle(
            parent,
            (payload, context) -> {
              context.submit(ECHO.call("one").key("one"));
              context.submitAll(List.of(ECHO.call("two").key("two")));
              throw new IOException();
            })
        .start();

    awaitFailed(errand.submit(parent.call("x")), FailureReason.ATTEMPTS_EXHAUSTED);

    for (String key : List.of("one", "two")) {
      assertThat(errand.find(ECHO, key).orElseThrow().await(LONG)).isEqualTo(key);
    }
  }

  @Test
  void watcherInAnotherClientSeesStatesProgressAndTheEnding() throws Exception {
    BlockingHandler hold = hold();
    String id = errand.submit(ECHO.call("x")).id();
    List<RunStatus> seen = new CopyOnWriteArrayList<>();
    sandbox.closing(connect().findById(ECHO, id).orElseThrow().watch(seen::add));
    eventually(() -> assertThat(seen).extracting(RunStatus::state).containsExactly(QUEUED));

    start(
        ECHO,
        (payload, context) -> {
          context.progress(1, 2, "half");
          return hold.handle(payload, context);
        });

    eventually(
        () ->
            assertThat(seen)
                .extracting(RunStatus::state, RunStatus::progress)
                .contains(tuple(RUNNING, Optional.of(new Progress(1, 2, "half")))));
    hold.releaseAll();
    eventually(() -> assertThat(seen).extracting(RunStatus::state).endsWith(SUCCEEDED));
    assertThat(seen).extracting(RunStatus::state).isSorted().containsOnlyOnce(SUCCEEDED);
  }

  @Test
  void watcherThatStartsAsTheRunEndsSeesTheEnding() throws Exception {
    connect().worker().handle(ECHO, ECHOING).start();
    Set<String> ended = ConcurrentHashMap.newKeySet();

    for (int i = 0; i < 200; i++) {
      sandbox.closing(
          errand
              .submit(ECHO.call("x"))
              .watch(
                  status -> {
                    if (status.state().isEnded()) {
                      ended.add(status.id());
                    }
                  }));
    }

    eventually(() -> assertThat(ended).hasSize(200));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void watcherThatThrowsOrIsClosedDisturbsNoOther() throws Exception {
    Run<String> run = errand.submit(ECHO.call("x"));
    List<RunState> closed = new CopyOnWriteArrayList<>();
    List<RunState> kept = new CopyOnWriteArrayList<>();
    Subscription subscription = run.watch(status -> closed.add(status.state()));
    sandbox.closing(
        run.watch(
            status -> {
              throw new IllegalStateException("thrown by a watcher");
            }));
    sandbox.closing(run.watch(status -> kept.add(status.state())));
    eventually(() -> assertThat(closed).containsExactly(QUEUED));
    subscription.close();

    run.cancel();

    eventually(() -> assertThat(kept).endsWith(CANCELLED));
    assertThat(closed).containsExactly(QUEUED);
  }

  @Test
  void lastProgressOfATightLoopIsStoredWithTheOutcome() throws Exception {
    start(
        ECHO,
        (payload, context) -> {
          for (int done = 1; done <= 1_000_000; done++) {
            context.progress(done, 1_000_000, "counting");
          }
          return payload;
        });
    Run<String> run = errand.submit(ECHO.call("x"));

    run.await(LONG);

    assertThat(run.status().progress()).contains(new Progress(1_000_000, 1_000_000, "counting"));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void metricsGoToTheUsersRegistryAndDoNotGrowWithRuns() throws Exception {
    MetricRegistry registry = new MetricRegistry();
    Errand client = connect(builder -> builder.metrics(registry));
    Worker worker = client.worker().handle(ECHO, ECHOING).start();
    client.submit(ECHO.call("first").key("first")).await(LONG);
    worker.awaitIdle(LONG);
    Set<String> names = Set.copyOf(registry.getNames());

    results(client.submitAll(numbers(50).stream().map(each -> ECHO.call(each).key(each)).toList()));

    assertThat(names).isNotEmpty();
    assertThat(registry.getNames()).containsExactlyInAnyOrderElementsOf(names);
  }
}
