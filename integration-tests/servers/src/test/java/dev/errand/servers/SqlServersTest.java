package dev.errand.servers;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

@NeedsServer
class SqlServersTest {
  @Test
  void postgresKeepsACommitThroughACrash() throws SQLException {
    try (PostgresProcess server = PostgresProcess.start()) {
      assertSurvives(server.url(), server::kill, server::restart);
    }
  }

  @Test
  void mariaDbKeepsACommitThroughACrash() throws SQLException {
    try (MariaDbProcess server = MariaDbProcess.start()) {
      assertSurvives(server.url(), server::kill, server::restart);
    }
  }

  @Test
  void aNewPostgresDatabaseIsEmpty() throws SQLException {
    assertApart(PostgresServers::sharedUrl, PostgresServers::newDatabase);
  }

  @Test
  void aNewMariaDbDatabaseIsEmpty() throws SQLException {
    assertApart(MariaDbServers::sharedUrl, MariaDbServers::newDatabase);
  }

  private static void assertSurvives(String url, Runnable kill, Runnable restart)
      throws SQLException {
    writeNote(url);
    try (Connection open = DriverManager.getConnection(url)) {
      kill.run();
      assertThat(open.isValid(10)).isFalse();
    }
    restart.run();
    assertThat(readNote(url)).isEqualTo("kept 🙂");
  }

  private static void assertApart(Supplier<String> sharedUrl, Supplier<String> newDatabase)
      throws SQLException {
    writeNote(sharedUrl.get());
    assertThat(readNote(sharedUrl.get())).isEqualTo("kept 🙂");
    String other = newDatabase.get();
    assertThatThrownBy(() -> readNote(other)).hasMessageContaining("notes");
  }

  private static void writeNote(String url) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement()) {
      statement.execute("CREATE TABLE notes (note VARCHAR(20))");
      statement.execute("INSERT INTO notes VALUES ('kept 🙂')");
    }
  }

  private static String readNote(String url) throws SQLException {
    try (Connection connection = DriverManager.getConnection(url);
        Statement statement = connection.createStatement();
        ResultSet rows = statement.executeQuery("SELECT note FROM notes")) {
      assertThat(rows.next()).isTrue();
      return rows.getString(1);
    }
  }
}
