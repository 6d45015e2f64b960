package dev.errand.integration;

import static dev.errand.integration.SqlServer.execute;
import static dev.errand.integration.SqlServer.number;
import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.assertRunsWork;
import static dev.errand.integration.Work.doubler;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.Stage;
import com.google.inject.util.Modules;
import com.zaxxer.hikari.HikariDataSource;
import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.core.Errands;
import dev.errand.guice.ErrandModule;
import dev.errand.jdbc.JdbcStore;
import dev.errand.jdbc.JdbcStoreModule;
import dev.errand.jdbc.SqlVendor;
import dev.errand.memory.MemoryModule;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.TcpProxy;
import java.lang.reflect.Method;
import java.net.URL;
import java.net.URLClassLoader;
import java.sql.Connection;
import java.sql.ResultSet;
import java.util.Collections;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Migrations, pools, Guice, and what is said when the setup is wrong. */
class SqlSetupTest {
  private static final String PASSWORD = "hunter2hunter2";

  @ParameterizedTest
  @EnumSource(SqlServer.class)
  @NeedsServer
  void tenClientsStartTogetherBesideTheApplicationsTables(SqlServer server) throws Exception {
    String url = server.newDatabase();
    execute(
        url,
        "CREATE TABLE flyway_schema_history (version INT)",
        "INSERT INTO flyway_schema_history VALUES (7)");
    CyclicBarrier together = new CyclicBarrier(10);
    Callable<String> client =
        () -> {
          together.await();
          try (Errand errand = Errands.connect(url)) {
            return errand.submit(DOUBLE.call(1).key("k")).id();
          }
        };
    ExecutorService threads = Executors.newFixedThreadPool(10);
    Set<String> ids = new HashSet<>();
    try {
      for (Future<String> id : threads.invokeAll(Collections.nCopies(10, client))) {
        ids.add(id.get());
      }
    } finally {
      threads.shutdown();
    }

    assertThat(ids).hasSize(1);
    assertThat(number(url, "SELECT COUNT(*) FROM errand_schema")).isEqualTo(1);
    assertThat(number(url, "SELECT SUM(version) FROM flyway_schema_history")).isEqualTo(7);
  }

  @ParameterizedTest
  @EnumSource(SqlServer.class)
  @NeedsServer
  void printedMigrationsStandInForAutomaticOnesAndANewerSchemaIsRefused(SqlServer server)
      throws Exception {
    String url = server.newDatabase();
    String manual = server.withOption(url, "errand.migrate=false");
    assertThatThrownBy(() -> Errands.connect(manual))
        .hasMessageContainingAll("tables are not in", "errand schema");

    execute(url, JdbcStore.migrations(SqlVendor.valueOf(server.name())).strip().split(";"));
    assertRunsWork(manual);

    try (Errand running = Errands.connect(url)) {
      execute(url, "INSERT INTO errand_schema VALUES (2)");
      assertThatThrownBy(() -> Errands.connect(url))
          .hasMessageContainingAll("version 2", "Upgrade Errand");
      assertThatThrownBy(() -> running.submit(DOUBLE.call(1)))
          .hasMessageContaining("Upgrade Errand");
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "MARIADB"})
  @NeedsServer
  void missingPrivilegeIsNamedAndTheNamedOnesSuffice(SqlServer server) throws Exception {
    String url = server.newDatabase();
    String user = "u" + Long.toHexString(System.nanoTime());
    boolean postgres = server == SqlServer.POSTGRESQL;
    String limited =
        url.replaceFirst("user=[^&]*", "user=" + user)
            .replaceFirst("password=[^&]*", "password=" + PASSWORD);
    execute(
        url,
        "CREATE USER " + user + (postgres ? " PASSWORD '" : " IDENTIFIED BY '") + PASSWORD + "'");
    try {
      execute(
          url,
          postgres ? "REVOKE CREATE ON SCHEMA public FROM PUBLIC" : "GRANT SELECT ON * TO " + user);
      assertThatThrownBy(() -> Errands.connect(limited))
          .hasMessageContainingAll("lacks a privilege", "CREATE");

      Errands.connect(url).close();
      execute(
          url,
          "GRANT SELECT, INSERT, UPDATE, DELETE ON "
              + (postgres ? "ALL TABLES IN SCHEMA public" : "*")
              + " TO "
              + user);
      assertRunsWork(limited);
      try (Errand errand = Errands.connect(limited);
          Connection transaction = SqlServer.begin(limited)) {
        Run<Integer> run = errand.submit(transaction, DOUBLE.call(1));
        transaction.commit();
        assertThat(run.status().state()).isEqualTo(RunState.QUEUED);

        transaction.setAutoCommit(true);
        assertThatThrownBy(() -> errand.submit(transaction, DOUBLE.call(2)))
            .isInstanceOf(IllegalArgumentException.class)
            .hasMessageContaining("auto-commit");
      }
    } finally {
      execute(url, (postgres ? "DROP OWNED BY " + user + "; " : "") + "DROP USER " + user);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"POSTGRESQL", "MARIADB"})
  @NeedsServer
  void wrongLoginDatabaseOrPortIsNamedWithoutThePassword(SqlServer server) {
    String url = server.newDatabase();
    String wrong = url.replaceFirst("password=[^&]*", "password=" + PASSWORD);
    try (Logs logs = new Logs();
        TcpProxy gone = TcpProxy.to(1)) {
      String down = SqlServer.through(wrong, gone);
      gone.close();
      Map<String, String> causes =
          Map.of(
              wrong,
              "refused the login",
              url.replaceFirst("/\\w+\\?", "/absent?"),
              "does not exist",
              down,
              "cannot be reached");

      causes.forEach(
          (given, cause) ->
              assertThatThrownBy(() -> Errands.connect(given))
                  .isInstanceOf(BackendException.class)
                  .hasMessageContaining(cause)
                  .satisfies(
                      e ->
                          assertThat(org.assertj.core.util.Throwables.getStackTrace(e))
                              .doesNotContain(PASSWORD)));
      assertThat(logs.everything()).doesNotContain(PASSWORD);
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "jdbc:postgresql://me:hunter2@localhost/db | no login before its host",
        "jdbc:postgresql://localhost/db?password=hunter2%zz | percent-encoded",
        "jdbc:oracle:thin:me/hunter2@localhost | no store for jdbc:oracle:",
        "jdbc:h2:mem: | Give it a name",
        "jdbc:h2:mem:a;PASSWORD=hunter2;errand.pool=3 | errand.poolSize",
        "jdbc:mariadb://localhost/db?errand.poolSize=1&password=hunter2 | 2 to 999",
        "jdbc: | starts with jdbc:postgresql:"
      })
  void wrongUrlIsRefusedBeforeAnyConnection(String url, String advice) {
    assertThatThrownBy(() -> Errands.builder().url(url))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(advice)
        .hasMessageNotContaining("hunter2");
  }

  @Test
  void missingDriverIsNamedWithItsArtifact() throws Exception {
    URL[] withoutDrivers =
        Stream.of(JdbcStore.class, Errand.class)
            .map(type -> type.getProtectionDomain().getCodeSource().getLocation())
            .toArray(URL[]::new);
    ClassLoader before = Thread.currentThread().getContextClassLoader();
    try (URLClassLoader loader =
        new URLClassLoader(withoutDrivers, ClassLoader.getPlatformClassLoader())) {
      Thread.currentThread().setContextClassLoader(loader);
      Method of = loader.loadClass(JdbcStore.class.getName()).getMethod("of", String.class);

      assertThatThrownBy(() -> of.invoke(null, "jdbc:postgresql://localhost/db"))
          .cause()
          .hasMessageContainingAll("driver", "org.postgresql:postgresql");
    } finally {
      Thread.currentThread().setContextClassLoader(before);
    }
  }

  @ParameterizedTest
  @EnumSource(SqlServer.class)
  @NeedsServer
  void applicationsPoolWorksWhateverItsDefaultsAndGetsItsConnectionsBack(SqlServer server)
      throws Exception {
    try (HikariDataSource pool = new HikariDataSource()) {
      pool.setJdbcUrl(server.newDatabase());
      pool.setMaximumPoolSize(2);
      pool.setAutoCommit(false);
      pool.setTransactionIsolation("TRANSACTION_SERIALIZABLE");
      Injector injector =
          Guice.createInjector(Stage.PRODUCTION, new ErrandModule(), new JdbcStoreModule(pool));
      assertThat(pool.isRunning()).isFalse();

      try (Errand errand = injector.getInstance(Errand.class)) {
        doubler(errand).start();
        Run<Integer> run = errand.submit(DOUBLE.call(2).key("k"));
        assertThat(run.await(PATIENCE)).isEqualTo(4);
        Work.eventually()
            .until(() -> errand.admin().history().orElseThrow().get(run.id()).isPresent());
      }

      Work.eventually().until(() -> pool.getHikariPoolMXBean().getActiveConnections() == 0);
      try (Connection connection = pool.getConnection();
          ResultSet setting =
              connection
                  .createStatement()
                  .executeQuery(
                      switch (server) {
                        case POSTGRESQL ->
                            "SELECT current_setting('enable_seqscan') = 'on' AND NOT EXISTS (SELECT pg_listening_channels())";
                        case MARIADB -> "SELECT @@SESSION.wait_timeout = @@GLOBAL.wait_timeout";
                        case H2 ->
                            "SELECT ISOLATION_LEVEL = 'SERIALIZABLE' FROM INFORMATION_SCHEMA.SESSIONS WHERE SESSION_ID = SESSION_ID()";
                      })) {
        assertThat(setting.next() && setting.getBoolean(1)).as("the session is as it was").isTrue();
      }
    }
  }

  @Test
  void memoryModuleReplacesTheDatabaseAndItsHistory() throws Exception {
    JdbcStoreModule unreachable = new JdbcStoreModule("jdbc:postgresql://127.0.0.1:1/none");
    Injector injector =
        Guice.createInjector(
            Modules.override(new ErrandModule(), unreachable).with(new MemoryModule()));

    try (Errand errand = injector.getInstance(Errand.class)) {
      Run<Integer> run = errand.submit(DOUBLE.call(1));
      run.cancel();
      assertThat(errand.admin().history().orElseThrow().get(run.id())).isPresent();
    }
  }
}
