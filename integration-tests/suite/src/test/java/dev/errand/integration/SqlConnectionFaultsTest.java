package dev.errand.integration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.PgBouncerProcess;
import dev.errand.servers.PostgresProcess;
import dev.errand.servers.TcpProxy;
import java.net.URI;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Connections that go silent, lead to a server that only reads, or pass through a pooler. */
@NeedsServer
class SqlConnectionFaultsTest {
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final Task<Integer, Integer> ECHO = Task.of("echo", Integer.class, Integer.class);

  @ParameterizedTest
  @EnumSource(
      value = SqlServer.class,
      names = {"POSTGRESQL", "MARIADB"})
  void workerWhoseConnectionsGoSilentKeepsItsLease(SqlServer server) throws Exception {
    String url = server.newDatabase();
    CountDownLatch release = new CountDownLatch(1);
    try (TcpProxy proxy = TcpProxy.to(URI.create(url.substring("jdbc:".length())).getPort());
        Errand direct = Errands.connect(url);
        Errand behind = Errands.connect(SqlServer.through(url, proxy))) {
      Run<Integer> run = direct.submit(ECHO.call(1));
      TaskHandler<Integer, Integer> reporting =
          (n, context) -> {
            // Progress keeps the connections so busy that the pool does not test them.
            while (!release.await(10, TimeUnit.MILLISECONDS)) {
              context.progress(0, 1, "");
            }
            return n;
          };
      behind.worker().lease(Duration.ofSeconds(10)).handle(ECHO, reporting).start();
      try {
        Awaitility.await().atMost(LONG).until(() -> run.status().progress().isPresent());
        proxy.silence();
        direct.worker().handle(ECHO, (n, context) -> -n).start();
      } finally {
        release.countDown();
      }

      assertThat(run.await(LONG)).isEqualTo(1);
    }
  }

  @Test
  void connectionsToAServerThatOnlyReadsAreDropped() throws Exception {
    String url = SqlServer.POSTGRESQL.newDatabase();
    String name = URI.create(url.substring("jdbc:".length())).getPath().substring(1);
    try (Connection dba = DriverManager.getConnection(url);
        Errand errand = Errands.connect(url)) {
      dba.createStatement()
          .execute("ALTER DATABASE " + name + " SET default_transaction_read_only = on");
      dba.createStatement()
          .execute(
              "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = current_database() AND pid <> pg_backend_pid()");
      Awaitility.await()
          .atMost(LONG)
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> errand.submit(ECHO.call(1)))
                      .hasMessageContaining("only reads"));

      dba.createStatement()
          .execute("ALTER DATABASE " + name + " RESET default_transaction_read_only");

      assertThat(errand.submit(ECHO.call(2)).status().state()).isEqualTo(RunState.QUEUED);
    }
  }

  @Test
  void everythingWorksThroughPgBouncerInTransactionMode() throws Exception {
    try (PgBouncerProcess pooler = PgBouncerProcess.before(SqlServer.POSTGRESQL.newDatabase());
        Errand workers = Errands.connect(pooler.url());
        Errand client = Errands.connect(pooler.url());
        Connection transaction = SqlServer.begin(pooler.url() + "&prepareThreshold=0")) {
      workers.worker().handle(ECHO, (n, context) -> n).start();
      List<Run<Integer>> runs = new ArrayList<>();
      for (int i = 0; i < 60; i += 2) {
        runs.add(client.submit(ECHO.call(i).key("k" + i)));
        runs.add(client.submit(transaction, ECHO.call(i + 1)));
        transaction.commit();
      }

      for (int i = 0; i < runs.size(); i++) {
        assertThat(runs.get(i).await(LONG)).isEqualTo(i);
      }
    }
  }

  /** A commit that waits for a standby would hold NOTIFY's lock all that time. */
  @Test
  void commitsThatWaitForAStandbyDoNotWaitForEachOther() throws Exception {
    try (PostgresProcess server = PostgresProcess.start("fsync=off");
        Errand errand = Errands.connect(server.url())) {
      String url = server.url();
      ExecutorService threads = Executors.newCachedThreadPool();
      try {
        errand.submit(ECHO.call(0));
        setStandby(url, "absent");
        threads.submit(() -> errand.submit(ECHO.call(1)));
        threads.submit(() -> errand.submit(ECHO.call(2).key("k")));
        for (int i = 0; i < 2; i++) {
          threads.submit(
              () -> {
                try (Connection transaction = SqlServer.begin(url)) {
                  errand.submit(transaction, ECHO.call(3));
                  transaction.commit();
                  return true;
                }
              });
        }

        Awaitility.await()
            .atMost(LONG)
            .until(
                () ->
                    SqlServer.number(
                        url, "SELECT COUNT(*) FROM pg_stat_activity WHERE wait_event = 'SyncRep'"),
                count -> count == 4);
      } finally {
        setStandby(url, "");
        threads.shutdown();
        assertThat(threads.awaitTermination(LONG.toSeconds(), TimeUnit.SECONDS)).isTrue();
      }
      assertThat(errand.admin().queues().get("default").queued()).isEqualTo(5);
    }
  }

  @Test
  void setUpWithAnotherSearchPathGetsTablesOfItsOwn() throws Exception {
    String url = SqlServer.POSTGRESQL.newDatabase();
    SqlServer.execute(url, "CREATE SCHEMA canary");
    try (Errand production = Errands.connect(url);
        Errand canary = Errands.connect(url + "&currentSchema=canary,public")) {
      production.submit(ECHO.call(1));

      assertThat(canary.admin().queues().get("default").queued()).isZero();
      assertThat(SqlServer.number(url, "SELECT MAX(version) FROM canary.errand_schema"))
          .isPositive();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void setUpThatHasItsTablesFurtherDownItsSearchPathKeepsThemAndIsWarned(boolean earlierRelease)
      throws Exception {
    String url = SqlServer.POSTGRESQL.newDatabase();
    String withPath = url + "&currentSchema=app,public";
    try (Errand first = Errands.connect(earlierRelease ? url : withPath)) {
      first.submit(ECHO.call(1));
    }
    SqlServer.execute(
        url,
        "CREATE SCHEMA app",
        earlierRelease ? "COMMENT ON TABLE errand_schema IS NULL" : "SELECT 1");

    try (Logs logs = new Logs();
        Errand later = Errands.connect(withPath)) {
      assertThat(later.admin().queues().get("default").queued()).isEqualTo(1);
      assertThat(logs.warnings())
          .anyMatch(line -> line.contains("tables in the schema \"public\""));
    }
  }

  @Test
  void settingsThatCannotWorkAreRefusedAtConnect() {
    assertThatThrownBy(() -> Errands.connect(SqlServer.H2.newDatabase() + ";MODE=Oracle"))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("MODE=Oracle");
    assertThatThrownBy(
            () -> Errands.connect(SqlServer.POSTGRESQL.newDatabase() + "&preferQueryMode=simple"))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("preferQueryMode=simple");
  }

  private static void setStandby(String url, String name) throws SQLException {
    SqlServer.execute(
        url,
        "ALTER SYSTEM SET synchronous_standby_names = '" + name + "'",
        "SELECT pg_reload_conf()");
    // The checkpointer tells the other processes, and has read the file once it has made a
    // checkpoint.
    SqlServer.execute(url, "CHECKPOINT", "CHECKPOINT");
  }
}
