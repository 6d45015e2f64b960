package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.admin.QueueInfo;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import dev.errand.spi.Backend;
import dev.errand.spi.Exchange;
import dev.errand.spi.NewRun;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/**
 * A script blocks the whole server, so a great deal of work must be done in small steps. These
 * tests count the runs that each step moves, and the server's CPU time for it. Unlike SLOWLOG,
 * neither depends on how busy the machine is.
 */
@NeedsServer
class RedisScaleTest {
  private static final long MOST_RUNS_IN_A_STEP = 2L * Exchange.MOST;
  private static final Duration MOST_CPU_IN_A_STEP = Duration.ofMillis(250);
  private static final Duration LEASE = Duration.ofHours(1);

  private final RedisProcess redis = RedisProcess.start();
  private final MovableClock clock = new MovableClock();
  private final Backend backend = Stores.redis(redis.url(), clock);
  private final Errand errand = Errands.builder().backend(backend).connect();
  private final TaskStore store = Stores.open(backend);

  @AfterEach
  void closeClientsBeforeTheServer() {
    try (redis;
        errand) {
      store.close();
    }
  }

  /** The full size takes minutes: {@code -Derrand.test.dueRuns=1000000}. */
  @Test
  @Timeout(value = 20, unit = TimeUnit.MINUTES)
  void runsDueInOneSecondAreQueuedInSmallSteps() {
    int count = Integer.getInteger("errand.test.dueRuns", 200_000);
    Duration delay = Duration.ofDays(1);
    Instant second = clock.instant().plus(delay);
    for (int done = 0; done < count; done += 10_000) {
      errand.submitAll(
          IntStream.range(done, Math.min(done + 10_000, count))
              .mapToObj(i -> DOUBLE.call(i).at(second.plusMillis(i % 1000)))
              .toList());
    }
    assertThat(queue().scheduled()).isEqualTo(count);

    clock.advance(delay.plusSeconds(1));

    assertQueuedInSmallSteps(count);
  }

  @Test
  void twentyThousandRunsOfADeadWorkerComeBackInSmallSteps() {
    int count = 20_000;
    errand.submitAll(Work.calls(DOUBLE, count));
    WorkerSession doomed = register();
    for (int step = 0; step < count && queue().queued() > 0; step++) {
      doomed.exchange(claiming(Exchange.MOST));
    }
    assertThat(queue().running()).isEqualTo(count);

    clock.advance(LEASE.multipliedBy(2));

    assertQueuedInSmallSteps(count);
  }

  @Test
  void chainOfTenThousandDependentsIsCancelledInSmallSteps() {
    int count = 10_000;
    store.runs().submit(IntStream.rangeClosed(0, count).mapToObj(RedisScaleTest::link).toList());
    WorkerSession session = register();

    // The first of the chain expires, which leaves the rest to the worker's exchanges.
    clock.advance(Duration.ofMinutes(2));

    for (long waiting = count; waiting > 0; ) {
      Duration before = serverCpu();
      session.exchange(claiming(0));
      assertThat(serverCpu().minus(before)).as("CPU of one step").isLessThan(MOST_CPU_IN_A_STEP);
      long now = queue().waiting();
      assertThat(waiting - now).as("runs moved in one step").isBetween(1L, MOST_RUNS_IN_A_STEP);
      waiting = now;
    }
    assertThat(queue().length()).isZero();
  }

  private static NewRun link(int place) {
    return new NewRun(
        "%026d".formatted(place),
        DOUBLE.name(),
        "default",
        5,
        new NewRun.Timing(0, 0, place == 0 ? 60_000 : 0),
        null,
        List.of(),
        new byte[0],
        new byte[] {'1'},
        place == 0 ? List.of() : List.of("%026d".formatted(place - 1)));
  }

  private void assertQueuedInSmallSteps(int count) {
    WorkerSession session = register();
    for (long queued = 0; queued < count; ) {
      Duration before = serverCpu();
      session.exchange(claiming(0));
      assertThat(serverCpu().minus(before)).as("CPU of one step").isLessThan(MOST_CPU_IN_A_STEP);
      long now = queue().queued();
      assertThat(now - queued).as("runs moved in one step").isBetween(1L, MOST_RUNS_IN_A_STEP);
      queued = now;
    }
    assertThat(queue().scheduled() + queue().running()).isZero();
  }

  private Duration serverCpu() {
    return Duration.parse("PT" + redis.info("used_cpu_user") + "S");
  }

  private WorkerSession register() {
    WorkerSession session =
        store
            .workers()
            .session(new WorkerSpec(List.of("default"), Set.of(DOUBLE.name()), LEASE.toMillis()));
    session.heartbeat(new byte[] {'{', '}'});
    return session;
  }

  private static Exchange claiming(int runs) {
    return new Exchange(List.of(), List.of(), List.of(runs), 0, false, true);
  }

  private QueueInfo queue() {
    return store.queues().info("default");
  }
}
