package dev.errand.jdbc.internal;

import java.sql.SQLException;
import java.util.List;
import java.util.UUID;
import org.h2.jdbcx.JdbcDataSource;

/** An empty H2 database in this process, which lasts until it is closed. */
final class TestDatabase implements AutoCloseable {
  final JdbcDataSource source = new JdbcDataSource();

  /** On a connection of its own, in auto-commit mode. */
  final Sql sql;

  TestDatabase() {
    source.setURL("jdbc:h2:mem:" + UUID.randomUUID());
    try {
      sql = new Sql(source.getConnection(), new H2());
    } catch (SQLException e) {
      throw new IllegalStateException(e);
    }
  }

  static TestDatabase withSchema() {
    TestDatabase database = new TestDatabase();
    database.open(true).close();
    return database;
  }

  Transactor open(boolean migrate) {
    return Transactor.open(Connections.of(source), migrate);
  }

  List<String> strings(String query) {
    return sql.query(query, List.of(), row -> row.getString(1));
  }

  long count(String table) {
    return sql.queryLong("SELECT COUNT(*) FROM " + table);
  }

  @Override
  public void close() throws SQLException {
    sql.connection.close();
  }
}
