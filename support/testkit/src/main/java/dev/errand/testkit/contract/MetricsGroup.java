package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.LONG;
import static dev.errand.testkit.contract.Waits.eventually;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import com.codahale.metrics.MetricRegistry;
import com.codahale.metrics.Timer;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.RunEvent;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.Activity;
import dev.errand.admin.Strike;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** What the engine counts in a Dropwizard registry. */
abstract class MetricsGroup extends EngineGroup {
  private final MetricRegistry registry = new MetricRegistry();
  private final Errand measured = connect(builder -> builder.metrics(registry));

  MetricsGroup(Sandbox sandbox) {
    super(sandbox);
  }

  @Test
  @Tag(ENGINE_ONLY)
  void workerDeclaresItsTasksAtZeroAndRunsAddNoSeries() throws Exception {
    measured.worker().handle(ECHO, ECHOING).start();
    Set<String> declared = Set.copyOf(registry.getNames());
    assertThat(declared)
        .hasSize(RunEvent.Kind.values().length + 3)
        .allMatch(name -> name.startsWith("errand.") && name.endsWith(".echo"));
    assertThat(counts()).isEmpty();

    results(measured.submitAll(numbers(50).stream().map(n -> ECHO.call(n).key(n)).toList()));

    assertThat(registry.getNames()).isEqualTo(declared);
  }

  @Test
  void eventsAreCountedByKindAndTask() {
    measured.admin().strikes().strike(Strike.of("a.b"));
    measured.submit(Task.of("a.b").call());
    measured.submit(ECHO.call("good").key("k"));
    measured.submit(ECHO.call("good").key("k"));
    measured.submit(ECHO.call("bad").retry(Retry.fixed(BRIEF).attempts(2)));
    measured.submit(ECHO.call("cancelled")).cancel();

    measured
        .worker()
        .handle(
            ECHO,
            (payload, context) ->
                (payload.equals("bad") ? FAILING : ECHOING).handle(payload, context))
        .start();

    Map<String, Long> expected =
        Map.of(
            "errand.runs.struck.a.b", 1L,
            "errand.runs.submitted.echo", 3L,
            "errand.runs.duplicate.echo", 1L,
            "errand.runs.cancelled.echo", 1L,
            "errand.runs.started.echo", 3L,
            "errand.runs.retried.echo", 1L,
            "errand.runs.succeeded.echo", 1L,
            "errand.runs.failed.echo", 1L);
    eventually(() -> assertThat(counts()).isEqualTo(expected));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void attemptsAreCountedWhileTheyExecuteAndThenTimed() throws Exception {
    BlockingHandler hold = hold();
    Worker worker = measured.worker().handle(ECHO, hold).start();
    submitEach(ECHO, "a", "b");
    hold.awaitStarted("a", "b");
    assertThat(counts()).containsEntry("errand.attempts.running.echo", 2L);

    hold.releaseAll();
    worker.awaitIdle(LONG);

    assertThat(counts()).doesNotContainKey("errand.attempts.running.echo");
    assertThat(timer("errand.attempts.duration.echo").getCount()).isEqualTo(2);
    assertThat(timer("errand.attempts.duration.echo").getSnapshot().getMin()).isPositive();
  }

  @Test
  void latenessIsTheTimeFromDueToStart() throws Exception {
    ManualClock clock = new ManualClock();
    Errand client = connect(builder -> builder.backend(timedBy(clock)).metrics(registry));
    Instant due = clock.instant().plus(HOUR);
    client.submit(ECHO.call("x").at(due));
    clock.advance(HOUR.multipliedBy(3).toMillis());

    client.worker().handle(ECHO, ECHOING).start().awaitIdle(LONG);

    Duration late = Duration.ofNanos(timer("errand.attempts.lateness.echo").getSnapshot().getMax());
    assertThat(late).isBetween(HOUR.multipliedBy(2), HOUR.multipliedBy(2).plus(LONG));
  }

  @Test
  @Tag(ENGINE_ONLY)
  void failedRequestsOfAWorkerAreCounted() {
    PartitionedBackend link = new PartitionedBackend(sandbox.backend());
    link.cut();

    connect(builder -> builder.backend(link).metrics(registry))
        .worker()
        .handle(ECHO, ECHOING)
        .start();

    eventually(() -> assertThat(counts()).containsKey("errand.workers.backend_errors"));
    link.mend();
  }

  @Test
  void heartbeatsTellOtherClientsWhatAWorkerDid() throws Exception {
    Worker worker = measured.worker().handle(ECHO, ECHOING).start();
    results(measured.submitAll(numbers(5).stream().map(ECHO::call).toList()));
    worker.awaitIdle(LONG);

    // A change of its settings makes a worker send a heartbeat at once.
    worker.setConcurrency(3);

    eventually(
        () -> {
          List<Activity.Slice> slices =
              requireNonNull(errand.admin().workers().get(0).activity()).slices();
          assertThat(slices.stream().mapToLong(Activity.Slice::succeeded).sum()).isEqualTo(5);
          assertThat(slices.stream().mapToLong(slice -> slice.duration().count()).sum())
              .isEqualTo(5);
        });
  }

  /** The counters that are not at zero. */
  private Map<String, Long> counts() {
    return registry.getCounters().entrySet().stream()
        .filter(entry -> entry.getValue().getCount() != 0)
        .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().getCount()));
  }

  private Timer timer(String name) {
    return requireNonNull(registry.getTimers().get(name), name);
  }
}
