package dev.errand.integration;

import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.calls;
import static dev.errand.integration.Work.eventually;
import static dev.errand.integration.WorkerProgram.BRIEF;
import static dev.errand.integration.WorkerProgram.BYSTANDER;
import static dev.errand.integration.WorkerProgram.HALT;
import static dev.errand.integration.WorkerProgram.HELD;
import static dev.errand.integration.WorkerProgram.HELD_ALONE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.FailureReason;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.admin.QueueInfo;
import dev.errand.core.Errands;
import dev.errand.servers.ChildProcess;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import dev.errand.spi.Topic;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeoutException;
import java.util.function.Predicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Workers in JVMs of their own, which get real signals. */
@NeedsServer
class WorkerProcessTest {
  private final RedisProcess redis = RedisProcess.start();
  private final Errand errand = Errands.connect(redis.url());
  private final Hints endings = new Hints(redis.url(), Topic.ENDED);
  private final List<ChildProcess> workers = new ArrayList<>();
  @TempDir private Path directory;

  @AfterEach
  void closeClientsBeforeTheServer() {
    try (redis;
        errand;
        endings) {
      workers.forEach(ChildProcess::close);
    }
  }

  @Test
  void everyRunHasExactlyOneOutcomeThoughWorkersAreKilled() throws Exception {
    List<Run<String>> runs = errand.submitAll(calls(BRIEF, 20_000));

    for (String name : List.of("first", "second", "third")) {
      long before = queue().queued();
      ChildProcess victim = startWorker(name);
      eventually().until(() -> queue().queued() < before - 2000);
      victim.kill();
      assertThat(queue().running()).as("runs that died with the worker").isPositive();
    }
    startWorker("fourth");
    startWorker("fifth");

    Set<String> finishers = new HashSet<>();
    for (int i = 0; i < runs.size(); i++) {
      String result = runs.get(i).await(PATIENCE);
      assertThat(result).startsWith(i + " by ");
      assertThat(runs.get(i).status().attempts()).isEqualTo(1);
      finishers.add(result.substring(result.lastIndexOf(' ') + 1));
    }
    assertThat(finishers).contains("first", "second", "third");
    assertEachEndedOnce(runs);
    assertThat(queue().length() + queue().running()).isZero();
  }

  @Test
  void sigtermStopsClaimingAndLetsTheRunningHandlerFinish() throws Exception {
    Run<String> running = errand.submit(HELD.call(1));
    ChildProcess worker = startWorker("only");
    worker.awaitOutput("started 1");

    worker.terminate();
    worker.awaitOutput("shutting down");
    Run<String> unclaimed = submitUntilNobodyClaims();
    assertThat(worker.isAlive()).isTrue();
    release("only");

    assertThat(worker.awaitExit()).isEqualTo(128 + 15);
    assertThat(running.status().outcome()).contains(new Outcome.Succeeded<>("\"1 by only\""));
    assertThat(unclaimed.status().state()).isEqualTo(RunState.QUEUED);
    assertThat(errand.admin().workers()).isEmpty();
  }

  @Test
  void handlerThatHaltsItsJvmBecomesADeadLetterAndItsNeighboursSucceed() throws Exception {
    Run<Void> poison = errand.submit(HALT.call());
    List<Run<String>> healthy = errand.submitAll(calls(BYSTANDER, 20));

    for (int lost = 1; lost <= 5; lost++) {
      assertThat(startWorker("victim-" + lost).awaitExit()).isEqualTo(WorkerProgram.HALTED);
    }
    ChildProcess survivor = startWorker("survivor");

    assertThat(poison.outcome(PATIENCE))
        .isInstanceOfSatisfying(
            Outcome.Failed.class,
            failed -> assertThat(failed.reason()).isEqualTo(FailureReason.WORKERS_LOST));
    for (Run<String> run : healthy) {
      assertThat(run.outcome(PATIENCE)).isInstanceOf(Outcome.Succeeded.class);
    }
    assertThat(errand.admin().deadLetters().count()).isEqualTo(1);
    assertThat(survivor.isAlive()).isTrue();
  }

  @Test
  void lateOutcomeOfAFrozenWorkerIsDiscarded() throws Exception {
    Run<String> run = errand.submit(HELD.call(1));
    ChildProcess frozen = startWorker("frozen");
    frozen.awaitOutput("started 1");
    frozen.freeze();
    release("other");
    ChildProcess other = startWorker("other");
    assertThat(run.await(PATIENCE)).isEqualTo("1 by other");
    other.terminate();
    other.awaitExit();

    release("frozen");
    frozen.thaw();
    frozen.awaitOutput("returning 1");
    Run<String> next = errand.submit(HELD.call(2));

    assertThat(next.await(PATIENCE)).isEqualTo("2 by frozen");
    assertThat(run.await(PATIENCE)).isEqualTo("1 by other");
    assertEachEndedOnce(List.of(run, next));
  }

  @Test
  void concurrencyKeyOfAKilledWorkerIsFreedWithItsLease() throws Exception {
    List<Run<String>> runs = errand.submitAll(calls(HELD_ALONE, 2));
    ChildProcess holder = startWorker("holder");
    holder.awaitOutput("started 0");
    release("heir");
    startWorker("heir");
    eventually().until(() -> errand.admin().workers().size() == 2);
    assertThat(runs.get(1).status().state()).isEqualTo(RunState.WAITING);

    holder.kill();

    assertThat(runs.get(0).await(PATIENCE)).isEqualTo("0 by heir");
    assertThat(runs.get(1).await(PATIENCE)).isEqualTo("1 by heir");
  }

  private ChildProcess startWorker(String name) {
    ChildProcess worker =
        ChildProcess.start(
            List.of(
                Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                "-Xmx128m",
                "-XX:+UseSerialGC",
                "-XX:TieredStopAtLevel=1",
                "-cp",
                System.getProperty("java.class.path"),
                WorkerProgram.class.getName(),
                redis.url(),
                name),
            directory.resolve(name + ".log"));
    workers.add(worker);
    return worker;
  }

  /** Lets the held handlers of a worker return. */
  private void release(String name) throws IOException {
    Files.createFile(directory.resolve(name));
  }

  private QueueInfo queue() {
    return errand.admin().queues().get("default");
  }

  /** New work reaches a worker that is claiming within half a second. */
  private Run<String> submitUntilNobodyClaims() throws InterruptedException {
    for (int tries = 0; tries < 10_000; tries++) {
      Run<String> run = errand.submit(BRIEF.call(tries));
      try {
        run.outcome(Duration.ofSeconds(1));
      } catch (TimeoutException unclaimed) {
        return run;
      }
    }
    throw new AssertionError("The worker goes on claiming.");
  }

  /** The server announces each ending that it records, so a last one flushes out all before it. */
  private void assertEachEndedOnce(List<Run<String>> runs) {
    Run<String> last = errand.submit(BRIEF.call(0).queue("unserved"));
    last.cancel();
    eventually().until(() -> endings.subjects().contains(last.id()));

    List<String> ended = endings.subjects().stream().filter(id -> !id.equals(last.id())).toList();
    assertThat(ended.size()).isEqualTo(runs.size());
    assertThat(runs.stream().map(Run::id).filter(Predicate.not(Set.copyOf(ended)::contains)))
        .isEmpty();
  }
}
