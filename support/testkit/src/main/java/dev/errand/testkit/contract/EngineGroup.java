package dev.errand.testkit.contract;

import static dev.errand.RunState.SCHEDULED;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.CancelReason;
import dev.errand.Errand;
import dev.errand.FailureReason;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.core.Errands;
import dev.errand.spi.Backend;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import java.io.IOException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeoutException;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;

/** The base of the groups that test the engine on the backend, through the public API. */
@Tag("engine")
abstract class EngineGroup {
  /**
   * The tag of a test whose subject the engine decides by itself. It asks the backend for nothing
   * that the tests without the tag do not.
   */
  static final String ENGINE_ONLY = "engine-only";

  static final Task<String, String> ECHO = Task.of("echo", String.class, String.class);
  static final TaskHandler<String, String> ECHOING = (payload, context) -> payload;
  static final TaskHandler<String, String> FAILING =
      (payload, context) -> {
        throw new IOException("failed " + payload);
      };
  static final Duration BRIEF = Duration.ofMillis(50);
  static final Duration HOUR = Duration.ofHours(1);

  final Sandbox sandbox;
  final String namespace;
  final Errand errand;
  private final List<BlockingHandler> holds = new ArrayList<>();

  EngineGroup(Sandbox sandbox) {
    this.sandbox = sandbox;
    this.namespace = sandbox.newNamespace();
    this.errand = connect();
  }

  @AfterEach
  final void releaseHandlers() {
    holds.forEach(BlockingHandler::releaseAll);
  }

  /** Another client of the namespace, which stands for another process. */
  final Errand connect() {
    return connect(builder -> builder);
  }

  final Errand connect(UnaryOperator<Errands.Builder> settings) {
    Errands.Builder builder = Errands.builder().backend(sandbox.backend()).namespace(namespace);
    return sandbox.closing(settings.apply(builder).connect());
  }

  /** A client for which the backend's clock is this far ahead of the JVM's. */
  final Errand connectAhead(Duration offset) {
    return connectAt(InstantSource.offset(InstantSource.system(), offset));
  }

  /** A client for which the backend tells time by this clock. */
  final Errand connectAt(InstantSource clock) {
    return connect(builder -> builder.backend(timedBy(clock)));
  }

  final Backend timedBy(InstantSource clock) {
    return given ->
        sandbox
            .backend()
            .open(
                new StoreSettings(
                    given.namespace(),
                    given.retention(),
                    given.deadLetterRetention(),
                    Optional.of(clock),
                    given.notesEndings()));
  }

  /** The namespace's store, to set up what the API cannot. */
  final TaskStore openStore() {
    return sandbox.closing(
        sandbox.backend().open(new StoreSettings(namespace, HOUR.toMillis(), 0, Optional.empty())));
  }

  final <P, R> Worker start(Task<P, R> task, TaskHandler<P, R> handler) {
    return errand.worker().handle(task, handler).start();
  }

  /** A handler that waits for the test, or for an interrupt. */
  final BlockingHandler hold() {
    return hold(false);
  }

  /** A handler that waits for the test, and ignores interrupts. */
  final BlockingHandler stubbornHold() {
    return hold(true);
  }

  private BlockingHandler hold(boolean stubborn) {
    BlockingHandler hold = new BlockingHandler(stubborn);
    holds.add(hold);
    return hold;
  }

  final List<Run<String>> submitEach(Task<String, String> task, String... payloads) {
    return errand.submitAll(Stream.of(payloads).map(task::call).toList());
  }

  /** Submits calls whose payloads are the numbers from 0. */
  final List<Run<String>> submitMany(Task<String, String> task, int count) {
    return errand.submitAll(numbers(count).stream().map(task::call).toList());
  }

  static List<String> numbers(int count) {
    return IntStream.range(0, count).mapToObj(Integer::toString).toList();
  }

  /** A handler that notes each payload and returns it. */
  static TaskHandler<String, String> noting(List<String> payloads) {
    return (payload, context) -> {
      payloads.add(payload);
      return payload;
    };
  }

  static <R> List<R> results(List<Run<R>> runs) throws InterruptedException, TimeoutException {
    List<R> results = new ArrayList<>();
    for (Run<R> run : runs) {
      results.add(run.await(LONG));
    }
    return results;
  }

  static <R> Outcome.Failed<R> awaitFailed(Run<R> run, FailureReason reason)
      throws InterruptedException, TimeoutException {
    Outcome<R> outcome = run.outcome(LONG);
    if (outcome instanceof Outcome.Failed<R> failed && failed.reason() == reason) {
      return failed;
    }
    throw new AssertionError("Expected a failure as " + reason + ", but found " + outcome + ".");
  }

  static <R> Outcome.Cancelled<R> awaitCancelled(Run<R> run, CancelReason reason)
      throws InterruptedException, TimeoutException {
    Outcome<R> outcome = run.outcome(LONG);
    if (outcome instanceof Outcome.Cancelled<R> cancelled && cancelled.reason() == reason) {
      return cancelled;
    }
    throw new AssertionError("Expected a cancel as " + reason + ", but found " + outcome + ".");
  }

  static void awaitState(Run<?> run, RunState state) {
    eventually(() -> assertThat(run.status().state()).isEqualTo(state));
  }

  /** Waits until the run has failed this many attempts and is due again later. */
  static void awaitRetry(Run<?> run, int failures) {
    eventually(
        () ->
            assertThat(run.status())
                .extracting(RunStatus::state, status -> status.errors().size())
                .containsExactly(SCHEDULED, failures));
  }

  /** Asserts that the run's handler has not been called, and that no worker has the run. */
  static void assertUntouched(Run<?> run, RunState state) {
    assertThat(run.status())
        .extracting(RunStatus::state, RunStatus::attempts)
        .containsExactly(state, 0);
  }

  /** Does this on a thread of its own, for a call that blocks. */
  static <T> Future<T> inBackground(Callable<T> action) {
    FutureTask<T> future = new FutureTask<>(action);
    Thread thread = new Thread(future, "errand-contract");
    thread.setDaemon(true);
    thread.start();
    return future;
  }

  static <T> T finish(Future<T> future)
      throws InterruptedException, ExecutionException, TimeoutException {
    return future.get(LONG.toMillis(), MILLISECONDS);
  }
}
