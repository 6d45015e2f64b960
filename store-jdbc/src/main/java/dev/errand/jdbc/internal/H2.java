package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;

/** H2, most often embedded. A batch is one statement for each row. */
final class H2 extends Dialect {
  /** H2's own isolation level, beyond those of JDBC. */
  private static final int SNAPSHOT = 6;

  private static final String NOT_AN_ADMIN = "90040";
  private static final Object MIGRATING = new Object();

  /** False once CHECKPOINT has been refused, as it is to all but an administrator. */
  private volatile boolean admin = true;

  @Override
  void inspect(Connection connection) throws SQLException {
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("SELECT CASE WHEN '' IS NULL THEN 1 ELSE 0 END")) {
      if (row.next() && row.getInt(1) == 1) {
        throw new BackendException(
            "H2 is in a mode that takes empty text for NULL, as MODE=Oracle does, and Errand cannot work in it. Give Errand an H2 database in another mode.");
      }
    }
  }

  @Override
  String vendor() {
    return "h2";
  }

  @Override
  String clock() {
    return "DATEDIFF(MILLISECOND, TIMESTAMP WITH TIME ZONE '1970-01-01 00:00:00Z', CURRENT_TIMESTAMP(3) AT TIME ZONE 'UTC')";
  }

  @Override
  boolean hasTables(Sql sql) {
    return sql.queryLong(
            "SELECT COUNT(*) FROM INFORMATION_SCHEMA.TABLES WHERE UPPER(TABLE_NAME) = 'ERRAND_SCHEMA' AND TABLE_SCHEMA = CURRENT_SCHEMA")
        > 0;
  }

  /** H2 has no advisory lock. Clients in other JVMs rely on each statement being safe to repeat. */
  @Override
  void withMigrationLock(Sql sql, Runnable migrations) {
    synchronized (MIGRATING) {
      migrations.run();
      sql.execute("COMMIT");
    }
  }

  @Override
  Undo begin(Sql sql, boolean snapshot) throws SQLException {
    int before = sql.connection.getTransactionIsolation();
    int wanted = snapshot ? SNAPSHOT : Connection.TRANSACTION_READ_COMMITTED;
    if (before == wanted) {
      return () -> {};
    }
    sql.connection.setTransactionIsolation(wanted);
    return () -> sql.connection.setTransactionIsolation(before);
  }

  /**
   * H2 writes a commit up to half a second late. WRITE_DELAY=0 would stop that, but also the thread
   * that compacts the file.
   */
  @Override
  void awaitDurable(Sql sql) {
    try {
      if (admin) {
        sql.execute("CHECKPOINT");
      }
    } catch (Sql.Failed e) {
      if (!NOT_AN_ADMIN.equals(e.error.getSQLState())) {
        throw e;
      }
      admin = false;
    }
  }

  @Override
  void write(Sql sql, SqlTable table, List<List<?>> rows, boolean replace) {
    String start =
        replace ? "MERGE INTO %s (%s) KEY (" + table.keyList() + ")" : "INSERT INTO %s (%s)";
    sql.executeBatch(
        start.formatted(table.sqlName, table.columnList())
            + " VALUES (?"
            + ",?".repeat(rows.get(0).size() - 1)
            + ")",
        rows);
  }

  @Override
  String inList(List<String> values, List<Object> parameters) {
    parameters.add(new Sql.ArrayParameter("VARCHAR", values.toArray()));
    return "= ANY (?)";
  }

  /**
   * CONCAT hides the column. H2 would otherwise use it in an index, and stop looking up the ids.
   */
  @Override
  String andEquals(String column) {
    return " AND CONCAT(" + column + ", '') = ?";
  }

  @Override
  boolean locksOnlyUpToLimit() {
    return false;
  }

  /** H2 sorts unless the order names the index's columns from the first on. */
  @Override
  String indexOrder(String fixed, String rest) {
    return fixed + ", " + rest;
  }

  /** An interrupt closes the channel of the database's file, for every connection. */
  @Override
  boolean isDamagedByInterrupts() {
    return true;
  }
}
