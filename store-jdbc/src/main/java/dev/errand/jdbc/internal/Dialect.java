package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import dev.errand.internal.Text;
import dev.errand.rules.Storage;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.Collections;
import java.util.List;

/** What differs between the databases. The defaults are standard SQL. */
abstract sealed class Dialect permits Postgres, MariaDb, H2 {
  /** A transaction that is idle for this long belongs to a frozen client, and loses its locks. */
  static final int IDLE_SECONDS = 5;

  static final int LOCK_WAIT_SECONDS = 10;

  /** The dialect of a database, unless it is unknown or too old. */
  static Dialect of(DatabaseMetaData database) throws SQLException {
    String product = database.getDatabaseProductName();
    String version = database.getDatabaseProductVersion();
    int number = database.getDatabaseMajorVersion() * 100 + database.getDatabaseMinorVersion();
    boolean mariaDb = product.equals("MariaDB") || version.contains("MariaDB");
    if (product.equals("PostgreSQL") && number >= 1200) {
      return new Postgres();
    }
    if (mariaDb ? number >= 1006 : product.equals("MySQL") && number >= 800) {
      return new MariaDb();
    }
    if (product.equals("H2") && number >= 202) {
      return new H2();
    }
    throw new BackendException(
        "The database is %s. Errand needs PostgreSQL 12, MariaDB 10.6, MySQL 8, H2 2.2, or a later one of these."
            .formatted(Text.escape(product + " " + version)));
  }

  /** The name that its migration files start with. */
  abstract String vendor();

  /** An expression for the time in epoch milliseconds. */
  abstract String clock();

  /** A query for the number of tables named errand_schema that the connection would use. */
  abstract String countSchemaTables();

  /** Runs migrations, while no other client does. The connection is in a transaction. */
  abstract void migrateAlone(Sql sql, Runnable migrations);

  /**
   * Begins a transaction: one that reads a snapshot, or one that sees each commit as it comes.
   *
   * @return what undoes its changes to the connection, once the transaction has ended
   */
  abstract Undo begin(Sql sql, boolean snapshot) throws SQLException;

  /** Follows the commit of a change, and returns once that would survive a crash. */
  void persist(Sql sql) {}

  /** Inserts rows, and if {@code replace} is set, replaces those that have their keys. */
  abstract void write(Sql sql, SqlTable table, List<List<?>> rows, boolean replace);

  /** A column that says where a row lies, and so finds it again for as long as it is locked. */
  String address() {
    return "id";
  }

  /** Replaces rows that this transaction has locked, given the {@link #address} of each. */
  void rewrite(Sql sql, SqlTable table, List<List<?>> rows, List<String> addresses) {
    write(sql, table, rows, true);
  }

  /** One statement a row, so that no plan can scan, and wait for, rows of other transactions. */
  void delete(Sql sql, SqlTable table, String namespace, List<String> ids) {
    sql.executeForEach(
        "DELETE FROM " + table.sqlName + " WHERE id = ? AND namespace = ?",
        ids.stream().sorted().<List<?>>map(id -> List.of(id, namespace)).toList());
  }

  /** The test that a column is among the values, which are added to the parameters. */
  String among(List<String> values, List<Object> parameters) {
    parameters.addAll(values);
    return "IN (?" + ",?".repeat(values.size() - 1) + ")";
  }

  int mostValues() {
    return 500;
  }

  /** The test that two columns, in this order, are at or past a position. */
  String atOrAfter(String score, String item, Storage.Entry from, List<Object> parameters) {
    Collections.addAll(parameters, from.score(), from.score(), from.member());
    return "%1$s >= ? AND (%1$s > ? OR %2$s >= ?)".formatted(score, item);
  }

  /** The test that a column has a value, which is only to filter the rows that ids have found. */
  String filter(String column) {
    return " AND " + column + " = ?";
  }

  /** Whether a locking query stops at its LIMIT, and locks no row past it. */
  boolean limitsLocks() {
    return true;
  }

  /** The order of an index, in a query that fixes its first column. */
  String orderWithin(String fixed, String rest) {
    return rest;
  }

  /** A table as it stands after FROM, to be read through the index with this suffix, or its key. */
  String through(SqlTable table, String index) {
    return table.sqlName;
  }

  /** Whether a plain read on this connection locks what it reads. */
  boolean readsLock(Connection connection) throws SQLException {
    return false;
  }

  /** Whether interrupting a thread that is inside the driver can damage the database. */
  boolean fearsInterrupts() {
    return false;
  }

  /** How clients of this database hear of each other's changes. */
  HintChannel channel(Transactor transactor, String namespace, Listeners listeners) {
    return new HintLog(transactor, namespace, listeners);
  }

  @FunctionalInterface
  interface Undo {
    void run() throws SQLException;
  }
}
