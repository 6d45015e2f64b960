package dev.errand.integration;

import static dev.errand.integration.SqlServer.number;
import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Concurrency;
import dev.errand.Errand;
import dev.errand.Outcome;
import dev.errand.Priority;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.core.Errands;
import dev.errand.jdbc.JdbcStore;
import dev.errand.servers.NeedsServer;
import dev.errand.spi.Backend;
import dev.errand.spi.StoreSettings;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.api.extension.TestExecutionExceptionHandler;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Steps that overlap in time, which the contract suite's histories never do. */
@NeedsServer
class SqlConcurrencyTest {
  private static final int CLIENTS = 4;
  private static final int ROUNDS = Integer.getInteger("errand.test.rounds", 12);
  private static final long SEED = Long.getLong("errand.seed", 0);
  private static final int TENANTS = 3;
  private static final Task<Integer, Integer> PLAIN =
      Task.of("plain", Integer.class, Integer.class).withRetry(Retry.fixed(Duration.ofMillis(5)));
  private static final Task<Integer, Integer> LIMITED =
      Task.of("limited", Integer.class, Integer.class)
          .withLimit(Concurrency.max(2).per(number -> number % TENANTS));

  @RegisterExtension
  static final TestExecutionExceptionHandler NAMES_THE_SEED =
      (context, failure) -> {
        throw new AssertionError("With the seed " + SEED + ": " + failure, failure);
      };

  private final Map<String, Integer> executions = new ConcurrentHashMap<>();
  private final List<AtomicInteger> running =
      Stream.generate(AtomicInteger::new).limit(TENANTS).toList();
  private final AtomicInteger mostRunning = new AtomicInteger();
  private final Set<String> cancelled = ConcurrentHashMap.newKeySet();
  private final Set<String> ids = ConcurrentHashMap.newKeySet();

  @ParameterizedTest
  @EnumSource(SqlServer.class)
  void mixedWorkOfSeveralClientsRunsOnceKeepsItsLimitsAndLeavesNothingBehind(SqlServer server)
      throws Exception {
    String url = server.newDatabase();
    ExecutorService threads = Executors.newFixedThreadPool(CLIENTS);
    try (Logs logs = new Logs()) {
      List<Callable<Void>> clients =
          IntStream.range(0, CLIENTS)
              .<Callable<Void>>mapToObj(seed -> () -> play(url, seed))
              .toList();
      for (Future<Void> client : threads.invokeAll(clients)) {
        client.get();
      }
      assertThat(logs.warnings())
          .noneMatch(
              line -> line.contains("waits for the backend") || line.contains("tries again"));
    } finally {
      threads.shutdown();
    }

    assertThat(mostRunning.get()).isBetween(1, 2);
    assertThat(executions.values()).containsOnly(1);
    ids.removeAll(cancelled);
    assertThat(executions.keySet()).containsAll(ids);
    assertEverythingExpires(url);
  }

  private Void play(String url, int seed) throws Exception {
    Random random = new Random(SEED + seed);
    List<Run<Integer>> runs = new ArrayList<>();
    try (Errand errand = Errands.builder().url(url).historyRetention(Duration.ZERO).connect();
        Connection transaction = SqlServer.begin(url)) {
      errand
          .worker()
          .handle(PLAIN, this::flaky)
          .handle(DOUBLE, this::counted)
          .handle(LIMITED, this::limited)
          .concurrency(8)
          .start();
      for (int round = 0; round < ROUNDS; round++) {
        runs.addAll(
            errand.submitAll(
                random
                    .ints(20, 0, 100)
                    .mapToObj(
                        n -> (n % 2 == 0 ? PLAIN : DOUBLE).call(n).priority(Priority.of(n % 10)))
                    .toList()));
        Run<Integer> dependency = runs.get(runs.size() - 1 - random.nextInt(20));
        runs.add(errand.submit(LIMITED.call(random.nextInt(100)).dependsOn(dependency)));
        runs.add(
            errand.submit(LIMITED.call(random.nextInt(100)).key("shared " + random.nextInt(5))));
        runs.add(
            errand.submit(
                DOUBLE
                    .call(1)
                    .key("own " + seed)
                    .replacing()
                    .after(Duration.ofMillis(random.nextInt(30)))));
        runs.add(errand.submit(transaction, DOUBLE.call(1).key("shared " + random.nextInt(5))));
        transaction.commit();
        Run<Integer> victim =
            errand.submit(PLAIN.call(3).after(Duration.ofMillis(random.nextInt(10))));
        runs.add(victim);
        if (victim.cancel()) {
          cancelled.add(victim.id());
        }
      }
      for (Run<Integer> run : runs) {
        assertThat(run.outcome(PATIENCE))
            .isInstanceOf(
                cancelled.contains(run.id()) ? Outcome.Cancelled.class : Outcome.Succeeded.class);
        ids.add(run.id());
      }
    }
    return null;
  }

  /** Two hours on, only the queue's records and the namespace's lock are left. */
  private static void assertEverythingExpires(String url) throws SQLException {
    InstantSource later = InstantSource.offset(InstantSource.system(), Duration.ofHours(2));
    Backend ahead =
        given ->
            JdbcStore.of(url)
                .open(
                    new StoreSettings(given.namespace(), given.retention(), 0, Optional.of(later)));
    try (Errand errand = Errands.builder().backend(ahead).connect()) {
      doubler(errand).start();
      eventually().until(() -> number(url, "SELECT COUNT(*) FROM errand_runs") == 0);
    }
    for (String table : List.of("entries", "inbox", "workers")) {
      assertThat(number(url, "SELECT COUNT(*) FROM errand_" + table)).as(table).isZero();
    }
    assertThat(number(url, "SELECT COUNT(*) FROM errand_records WHERE home IS NULL")).isEqualTo(1);
  }

  private int flaky(int number, TaskContext context) throws IOException {
    if (number % 3 == 0 && context.attempt() == 1) {
      throw new IOException("once");
    }
    return counted(number, context);
  }

  private int counted(int number, TaskContext context) {
    executions.merge(context.runId(), 1, Integer::sum);
    return number;
  }

  private int limited(int number, TaskContext context) throws InterruptedException {
    AtomicInteger tenant = running.get(number % TENANTS);
    mostRunning.accumulateAndGet(tenant.incrementAndGet(), Math::max);
    try {
      Thread.sleep(2);
      return counted(number, context);
    } finally {
      tenant.decrementAndGet();
    }
  }
}
