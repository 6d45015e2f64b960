package dev.errand.integration;

import static org.assertj.core.api.Assertions.assertThat;

import com.zaxxer.hikari.HikariDataSource;
import dev.errand.Call;
import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.Task;
import dev.errand.admin.Strike;
import dev.errand.core.Errands;
import dev.errand.jdbc.JdbcStore;
import dev.errand.servers.NeedsServer;
import java.lang.reflect.Proxy;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import javax.sql.DataSource;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Errand on a pool that the application uses too, and may use up. */
@NeedsServer
class SqlSharedPoolTest {
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final Task<Integer, Integer> ECHO = Task.of("echo", Integer.class, Integer.class);

  @ParameterizedTest
  @EnumSource(SqlServer.class)
  void submitInATransactionNeedsNoSecondConnection(SqlServer server) throws Exception {
    String url = server.newDatabase();
    try (HikariDataSource pool = pool(url, 1);
        Errand errand = Errands.builder().backend(JdbcStore.of(pool)).connect();
        Errand operator = Errands.connect(url)) {
      operator.worker().handle(ECHO.withQueue("routed"), (n, context) -> n).start().pause();
      operator.admin().strikes().strike(Strike.of("struck"));
      Run<Integer> earlier = operator.submit(ECHO.call(0).key("k"));

      try (Connection only = pool.getConnection()) {
        only.setAutoCommit(false);
        assertThat(errand.submit(only, Task.of("struck").call()).disposition())
            .isEqualTo(Disposition.STRUCK);
        assertThat(errand.submit(only, ECHO.call(1).key("k")).id()).isEqualTo(earlier.id());
        errand.submit(only, Call.named("echo", "2"));
        errand.submit(only, ECHO.call(3).dependsOn(earlier));
        only.commit();
      }

      assertThat(operator.admin().queues().get("routed").queued()).isEqualTo(1);
      assertThat(operator.admin().queues().get("default").waiting()).isEqualTo(1);
    }
  }

  @Test
  void transactionCanDependOnARunThatIsNewerThanItsSnapshot() throws Exception {
    String url = SqlServer.POSTGRESQL.newDatabase();
    try (Errand errand = Errands.connect(url);
        Connection transaction = SqlServer.begin(url)) {
      transaction.setTransactionIsolation(Connection.TRANSACTION_REPEATABLE_READ);
      errand.submit(transaction, ECHO.call(1));

      Run<Integer> dependent =
          errand.submit(transaction, ECHO.call(3).dependsOn(errand.submit(ECHO.call(2))));
      transaction.commit();

      assertThat(dependent.status().state()).isEqualTo(RunState.WAITING);
    }
  }

  @ParameterizedTest
  @EnumSource(
      value = SqlServer.class,
      names = {"POSTGRESQL", "MARIADB"})
  void leaseOutlastsHandlersThatHoldTheWholePool(SqlServer server) throws Exception {
    String url = server.newDatabase();
    CountDownLatch holding = new CountDownLatch(2);
    CountDownLatch release = new CountDownLatch(1);
    try (HikariDataSource pool = pool(url, 3);
        Errand errand = Errands.builder().backend(JdbcStore.of(pool)).connect();
        Errand other = Errands.connect(url)) {
      List<Run<Integer>> runs = other.submitAll(List.of(ECHO.call(1), ECHO.call(2)));
      errand
          .worker()
          .lease(Duration.ofSeconds(2))
          .handle(
              ECHO,
              (n, context) -> {
                try (Connection unused = pool.getConnection()) {
                  holding.countDown();
                  release.await();
                  return n;
                }
              })
          .start();
      try {
        assertThat(holding.await(LONG.toSeconds(), TimeUnit.SECONDS)).isTrue();
        String lease = "SELECT MIN(lease) FROM errand_workers";
        long before = SqlServer.number(url, lease);
        other.worker().handle(ECHO, (n, context) -> -n).start();

        Awaitility.await().atMost(LONG).until(() -> SqlServer.number(url, lease) > before + 2500);
      } finally {
        release.countDown();
      }

      assertThat(runs.get(0).await(LONG)).isEqualTo(1);
      assertThat(runs.get(1).await(LONG)).isEqualTo(2);
    }
  }

  @ParameterizedTest
  @EnumSource(
      value = SqlServer.class,
      names = {"MARIADB", "H2"})
  void workerRunsOnAPoolOfOneConnectionOfAnyMake(SqlServer server) throws Exception {
    try (HikariDataSource pool = pool(server.newDatabase(), 1);
        Errand errand =
            Errands.builder().backend(JdbcStore.of(dataSource(pool::getConnection))).connect()) {
      errand.worker().handle(ECHO, (n, context) -> n).start();

      assertThat(errand.submit(ECHO.call(7)).await(LONG)).isEqualTo(7);
    }
  }

  @ParameterizedTest
  @EnumSource(SqlServer.class)
  void sourceThatJoinsTheThreadsTransactionDoesNotGetThatCommitted(SqlServer server)
      throws Exception {
    String url = server.newDatabase();
    SqlServer.execute(url, "CREATE TABLE orders (id INT)");
    ThreadLocal<Connection> current = new ThreadLocal<>();
    try (HikariDataSource pool = pool(url, 4);
        Connection transaction = SqlServer.begin(url);
        Errand errand =
            Errands.builder()
                .backend(
                    JdbcStore.of(
                        dataSource(
                            () -> current.get() == null ? pool.getConnection() : current.get())))
                .connect()) {
      current.set(
          (Connection)
              Proxy.newProxyInstance(
                  getClass().getClassLoader(),
                  new Class<?>[] {Connection.class},
                  (proxy, method, arguments) ->
                      method.getName().equals("close")
                          ? null
                          : method.invoke(transaction, arguments)));
      transaction.createStatement().execute("INSERT INTO orders VALUES (1)");

      Run<Integer> run = errand.submit(ECHO.call(1));
      transaction.rollback();

      assertThat(SqlServer.number(url, "SELECT COUNT(*) FROM orders")).isZero();
      assertThat(run.status().state()).isEqualTo(RunState.QUEUED);
    }
  }

  private static HikariDataSource pool(String url, int size) {
    HikariDataSource pool = new HikariDataSource();
    pool.setJdbcUrl(url);
    pool.setMaximumPoolSize(size);
    return pool;
  }

  /** A data source that is no HikariCP pool, and wraps none. */
  private static DataSource dataSource(Callable<Connection> connections) {
    return (DataSource)
        Proxy.newProxyInstance(
            DataSource.class.getClassLoader(),
            new Class<?>[] {DataSource.class},
            (proxy, method, arguments) ->
                method.getName().equals("getConnection") ? connections.call() : false);
  }
}
