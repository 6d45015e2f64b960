package dev.errand.integration;

import dev.errand.servers.MariaDbServers;
import dev.errand.servers.PostgresServers;
import dev.errand.servers.TcpProxy;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.UUID;
import java.util.function.Supplier;

/** The shared server of each kind of database. */
enum SqlServer {
  POSTGRESQL(PostgresServers::newDatabase),
  MARIADB(MariaDbServers::newDatabase),
  H2(() -> "jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1");

  private final Supplier<String> databases;

  SqlServer(Supplier<String> databases) {
    this.databases = databases;
  }

  /** The URL of a database that is empty. */
  String newDatabase() {
    return databases.get();
  }

  String withOption(String url, String option) {
    return url + (this == H2 ? ";" : "&") + option;
  }

  static void execute(String url, String... statements) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      for (String text : statements) {
        statement.execute(text);
      }
    }
  }

  static long number(String url, String query) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url);
        ResultSet rows = connection.createStatement().executeQuery(query)) {
      rows.next();
      return rows.getLong(1);
    }
  }

  static Connection begin(String url) throws SQLException {
    Connection connection = DriverManager.getConnection(url);
    connection.setAutoCommit(false);
    return connection;
  }

  /** The URL with another host and port. */
  static String through(String url, TcpProxy proxy) {
    return url.replaceFirst("//[^/]+", "//" + proxy.address());
  }
}
