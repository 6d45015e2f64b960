package dev.errand.benchmarks;

import dev.errand.servers.PostgresProcess;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;

/** The private PostgreSQL, with its default memory and durability. */
final class PostgresServer implements Server {
  private final PostgresProcess postgres = PostgresProcess.start();

  String url() {
    return postgres.url();
  }

  @Override
  public String version() throws SQLException {
    try (Connection connection = DriverManager.getConnection(url())) {
      return "PostgreSQL " + connection.getMetaData().getDatabaseProductVersion().split(" ", 2)[0];
    }
  }

  /** Ends with a checkpoint, so that the next round does not pay for this one's writes. */
  @Override
  public void empty() throws SQLException {
    try (Connection connection = DriverManager.getConnection(url());
        Statement statement = connection.createStatement()) {
      statement.execute("DROP SCHEMA public CASCADE");
      statement.execute("CREATE SCHEMA public");
      statement.execute("CHECKPOINT");
    }
  }

  @Override
  public void close() {
    postgres.close();
  }
}
