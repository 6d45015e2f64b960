package dev.errand.testkit.contract;

import static dev.errand.RunState.QUEUED;
import static dev.errand.RunState.SCHEDULED;
import static dev.errand.RunState.SUCCEEDED;
import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Concurrency;
import dev.errand.Errand;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.admin.QueueInfo;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Closing a worker, and losing one. */
abstract class ShutdownGroup extends EngineGroup {
  private static final Duration SHORT_LEASE = Duration.ofMillis(200);

  ShutdownGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  void closeWaitsForRunningHandlersAndStartsNoOthers() throws Exception {
    BlockingHandler hold = hold();
    List<Run<String>> runs = submitMany(ECHO, 5);
    Worker worker = errand.worker().handle(ECHO, hold).concurrency(1).gracePeriod(HOUR).start();
    hold.awaitStarted("0");

    Future<Void> closing = beginToClose(worker);
    hold.releaseAll();
    finish(closing);

    assertThat(runs.get(0).status().state()).isEqualTo(SUCCEEDED);
    runs.subList(1, 5).forEach(run -> assertUntouched(run, QUEUED));
    assertThat(hold.interrupted()).isEmpty();
  }

  @Test
  void closeDoesNotWaitForARunThatIsDueNextYear() throws Exception {
    Run<String> run = errand.submit(ECHO.call("x").after(Duration.ofDays(365)));
    Worker worker = errand.worker().handle(ECHO, ECHOING).gracePeriod(HOUR).start();
    worker.awaitIdle(LONG);

    finish(inBackground(Executors.callable(worker::close)));

    assertUntouched(run, SCHEDULED);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void closeHandsRunsBackAtTheDeadlineWithNoAttemptUsed(boolean stubborn) throws Exception {
    BlockingHandler hold = stubborn ? stubbornHold() : hold();
    Worker worker = errand.worker().handle(ECHO, hold).gracePeriod(BRIEF).lease(HOUR).start();
    Run<String> run = errand.submit(ECHO.call("x"));
    hold.awaitStarted("x");

    finish(inBackground(Executors.callable(worker::close)));

    hold.awaitInterrupted("x");
    assertUntouched(run, QUEUED);
    start(ECHO, (payload, context) -> "attempt " + context.attempt());
    assertThat(run.await(LONG)).isEqualTo("attempt 1");
    assertThat(run.status().errors()).isEmpty();
  }

  @Test
  void closeAmidALoadLosesAndRepeatsNothing() throws Exception {
    List<String> executed = Collections.synchronizedList(new ArrayList<>());
    submitMany(ECHO, 2_000);
    Worker worker = start(ECHO, noting(executed));
    eventually(() -> assertThat(executed.size()).isPositive());

    worker.close();

    assertThat(errand.admin().queues().get(ECHO.queue()))
        .extracting(QueueInfo::running, QueueInfo::queued)
        .containsExactly(0L, 2_000L - executed.size());
    start(ECHO, noting(executed)).runUntilEmpty();
    assertThat(executed).hasSize(2_000).doesNotHaveDuplicates();
  }

  /** The backend's clock moves only after a renewal, so a slow machine cannot lose the lease. */
  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void handlerKeepsItsRunThroughFiveLeases(boolean closing) throws Exception {
    ManualClock clock = new ManualClock();
    PartitionedBackend link = new PartitionedBackend(timedBy(clock));
    BlockingHandler hold = hold();
    Worker holder =
        connect(builder -> builder.backend(link))
            .worker()
            .handle(ECHO, hold)
            .lease(SHORT_LEASE)
            .gracePeriod(HOUR)
            .start();
    Errand other = connectAt(clock);
    Run<String> run = other.submit(ECHO.call("x"));
    hold.awaitStarted("x");
    Future<Void> closed = closing ? beginToClose(holder) : CompletableFuture.completedFuture(null);
    other.worker().handle(ECHO, (payload, context) -> "stolen").lease(SHORT_LEASE).start();

    for (int i = 0; i < 7; i++) {
      clock.advance(SHORT_LEASE.toMillis() * 3 / 4);
      link.awaitRequest();
    }

    hold.releaseAll();
    assertThat(run.await(LONG)).isEqualTo("x");
    finish(closed);
  }

  @Test
  void lateOutcomeOfAFrozenWorkerIsDiscardedAndTheWorkerGoesOn() throws Exception {
    PartitionedBackend link = new PartitionedBackend(sandbox.backend());
    BlockingHandler hold = stubbornHold();
    Worker frozen = startThrough(link, ECHO, hold);
    Run<String> run = errand.submit(ECHO.call("x"));
    hold.awaitStarted("x");
    link.cut();
    Worker other =
        errand
            .worker()
            .handle(ECHO, (payload, context) -> "attempt " + context.attempt())
            .lease(Duration.ofSeconds(1))
            .start();
    run.await(LONG);
    other.close();

    hold.releaseAll();
    link.mend();

    assertThat(errand.submit(ECHO.call("next")).await(LONG)).isEqualTo("next");
    frozen.awaitIdle(LONG);
    assertThat(run.status().outcome()).contains(new Outcome.Succeeded<>("\"attempt 1\""));
  }

  @Test
  void handlerWhoseRunWentToAnotherWorkerIsInterrupted() throws Exception {
    PartitionedBackend link = new PartitionedBackend(sandbox.backend());
    BlockingHandler hold = hold();
    startThrough(link, ECHO, hold);
    Run<String> run = errand.submit(ECHO.call("x"));
    hold.awaitStarted("x");
    link.cut();
    errand.worker().handle(ECHO, ECHOING).lease(Duration.ofSeconds(1)).start();
    run.await(LONG);

    link.mend();

    eventually(() -> assertThat(hold.interrupted()).containsExactly("x"));
  }

  @Test
  void concurrencyKeyFreesWithTheLeaseOfItsWorker() throws Exception {
    Task<String, String> task = ECHO.withLimit(Concurrency.max(1));
    PartitionedBackend link = new PartitionedBackend(sandbox.backend());
    BlockingHandler hold = stubbornHold();
    startThrough(link, task, hold);
    List<Run<String>> runs = submitMany(task, 3);
    hold.awaitStarted("0");

    link.cut();
    errand.worker().handle(task, ECHOING).lease(Duration.ofSeconds(1)).start();

    assertThat(results(runs)).isEqualTo(numbers(3));
    link.mend();
  }

  @Test
  void workerExecutesARunThatLostTwoWorkersWithNothingBesideIt() throws Exception {
    BlockingHandler hold = hold();
    Run<String> suspect = errand.submit(ECHO.call("suspect"));
    TaskStore store = openStore();
    for (int i = 0; i < 2; i++) {
      Session lost =
          StoreGroup.register(
              store, new WorkerSpec(List.of(ECHO.queue()), Set.of(ECHO.name()), HOUR.toMillis()));
      lost.claimOnly(suspect.id());
      lost.raw().leave();
    }
    PartitionedBackend link = new PartitionedBackend(sandbox.backend());
    connect(builder -> builder.backend(link))
        .worker()
        .handle(ECHO, hold)
        .lease(Duration.ofSeconds(2))
        .start();
    hold.awaitStarted("suspect");

    Run<String> healthy = errand.submit(ECHO.call("healthy"));
    link.awaitRequest();

    assertUntouched(healthy, QUEUED);
    hold.releaseAll();
    assertThat(results(List.of(suspect, healthy))).containsExactly("suspect", "healthy");
  }

  @Test
  void workerIsUnhealthyWhileItsClaimLoopFailsAndThenResumes() throws Exception {
    PartitionedBackend link = new PartitionedBackend(sandbox.backend());
    Worker worker = startThrough(link, ECHO, ECHOING);
    eventually(() -> assertThat(worker.isHealthy()).isTrue());

    link.failWith(() -> new IllegalStateException("thrown by a test"));
    eventually(() -> assertThat(worker.isHealthy()).isFalse());
    Run<String> run = errand.submit(ECHO.call("x"));
    link.mend();

    assertThat(run.await(LONG)).isEqualTo("x");
    eventually(() -> assertThat(worker.isHealthy()).isTrue());
  }

  @ParameterizedTest
  @ValueSource(ints = {-10, 10})
  void workersClockDecidesNeitherDueTimesNorLeases(int minutes) throws Exception {
    Errand skewed = connectAhead(Duration.ofMinutes(minutes));
    BlockingHandler hold = hold();
    skewed.worker().handle(ECHO, hold).concurrency(1).start();
    Run<String> held = skewed.submit(ECHO.call("held"));
    hold.awaitStarted("held");
    Run<String> later = skewed.submit(ECHO.call("later").after(Duration.ofMinutes(5)));

    skewed.worker().handle(ECHO, (payload, context) -> "second worker").start();

    assertThat(skewed.submit(ECHO.call("soon").after(BRIEF)).await(LONG))
        .isEqualTo("second worker");
    assertUntouched(later, SCHEDULED);
    hold.releaseAll();
    assertThat(held.await(LONG)).isEqualTo("held");
  }

  private Worker startThrough(
      PartitionedBackend link, Task<String, String> task, TaskHandler<String, String> handler) {
    return connect(builder -> builder.backend(link))
        .worker()
        .handle(task, handler)
        .lease(SHORT_LEASE)
        .gracePeriod(BRIEF)
        .start();
  }

  /** Returns once {@link Worker#close} is waiting for the handlers. */
  private static Future<Void> beginToClose(Worker worker) {
    AtomicReference<Thread> closer = new AtomicReference<>(Thread.currentThread());
    Future<Void> closed =
        inBackground(
            () -> {
              closer.set(Thread.currentThread());
              worker.close();
              return null;
            });
    eventually(
        () ->
            assertThat(requireNonNull(closer.get()).getState())
                .isIn(Thread.State.WAITING, Thread.State.TIMED_WAITING));
    assertThat(closed).isNotDone();
    return closed;
  }
}
