package dev.errand.servers;

import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * The MariaDB that a JVM's tests share: the one in {@code ERRAND_TEST_MARIADB_URL}; else a
 * container, where Docker answers; else a private process. A test that disturbs its server starts a
 * {@link MariaDbProcess}.
 */
public final class MariaDbServers {
  private static final String NO_SYNC = "innodb_flush_log_at_trx_commit=0";
  private static final int UNKNOWN_THREAD = 1094;

  private static final Databases DATABASES =
      new Databases(
          new SharedServer(
              "ERRAND_TEST_MARIADB_URL",
              MariaDbServers::startContainer,
              () -> MariaDbProcess.start(NO_SYNC, "debug-no-sync").url()),
          "jdbc:mariadb",
          MariaDbServers::drop);

  private MariaDbServers() {}

  /**
   * The JDBC URL, with a superuser's login, of a database that belongs to this JVM. Its other tests
   * use it too, so keep to a namespace of your own.
   *
   * @throws IllegalStateException if there is no way to get a server
   */
  public static String sharedUrl() {
    return DATABASES.sharedUrl();
  }

  /** As {@link #sharedUrl}, for a new and empty database, which lasts until the JVM exits. */
  public static String newDatabase() {
    return DATABASES.create();
  }

  private static String startContainer() {
    // The image first runs a server without TCP, which logs port 0.
    String address =
        Containers.start(
            "mariadb:10.11",
            3306,
            "port: 3306 ",
            Map.of("MARIADB_ROOT_PASSWORD", Login.PASSWORD),
            "--" + MariaDbProcess.CONNECTIONS,
            "--" + NO_SYNC);
    return Login.jdbcUrl("mariadb", address, "", "root") + MariaDbProcess.NO_TLS;
  }

  /** A transaction that a test left open would hold up the drop, so its connection goes first. */
  private static void drop(Statement admin, String name) throws SQLException {
    List<Long> connections = new ArrayList<>();
    try (ResultSet rows =
        admin.executeQuery(
            "SELECT id FROM information_schema.processlist WHERE db = '" + name + "'")) {
      while (rows.next()) {
        connections.add(rows.getLong(1));
      }
    }
    for (long id : connections) {
      try {
        admin.execute("KILL " + id);
      } catch (SQLException e) {
        if (e.getErrorCode() != UNKNOWN_THREAD) {
          throw e;
        }
      }
    }
    admin.execute("SET SESSION lock_wait_timeout = 10");
    admin.execute("DROP DATABASE IF EXISTS " + name);
  }
}
