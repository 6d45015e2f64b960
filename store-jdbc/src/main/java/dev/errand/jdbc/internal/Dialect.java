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
  /**
   * A transaction that is idle for this long belongs to a frozen client, so the server ends it and
   * frees its locks.
   */
  static final int IDLE_SECONDS = 5;

  static final int LOCK_WAIT_SECONDS = 10;

  /** The dialect of a database. Throws if the database is unknown or too old. */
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

  /** Called on the first connection. Throws if it is set up in a way that cannot work. */
  void inspect(Connection connection) throws SQLException {}

  /** The prefix of the migration files, as in {@code postgresql-1.sql}. */
  abstract String vendor();

  /** An expression for the time in epoch milliseconds. */
  abstract String clock();

  /** Whether the connection is to use a table named errand_schema that exists. */
  abstract boolean hasTables(Sql sql);

  /** Called in the transaction that has made the tables. */
  void tablesMade(Sql sql) {}

  /**
   * Changes the driver's settings for the length of Errand's use of a connection.
   *
   * @return what restores them
   */
  Undo adapt(Connection connection) throws SQLException {
    return () -> {};
  }

  /** Runs migrations while no other client does. The connection is in a transaction. */
  abstract void withMigrationLock(Sql sql, Runnable migrations);

  /**
   * Begins a transaction, which reads a snapshot or else is READ COMMITTED.
   *
   * @return what restores the connection's settings once the transaction has ended
   */
  abstract Undo begin(Sql sql, boolean snapshot) throws SQLException;

  /** Called after a commit that wrote. Returns once the commit would survive a crash. */
  void awaitDurable(Sql sql) {}

  /**
   * Inserts rows. With {@code replace}, a row overwrites the stored one with the same primary key.
   */
  abstract void write(Sql sql, SqlTable table, List<List<?>> rows, boolean replace);

  /** The column that finds a row again most cheaply, for as long as the row is locked. */
  String rowLocator() {
    return "id";
  }

  /** Replaces rows that this transaction has locked, given the {@link #rowLocator} of each. */
  void updateLocked(Sql sql, SqlTable table, List<List<?>> rows, List<String> locators) {
    write(sql, table, rows, true);
  }

  /**
   * Uses one statement for each row, so that no plan can scan the rows of other transactions and
   * wait for their locks.
   */
  void delete(Sql sql, SqlTable table, String namespace, List<String> ids) {
    sql.executeBatch(
        "DELETE FROM " + table.sqlName + " WHERE id = ? AND namespace = ?",
        ids.stream().sorted().<List<?>>map(id -> List.of(id, namespace)).toList());
  }

  /** A test such as {@code IN (?,?)}. Adds the values to the parameters. */
  String inList(List<String> values, List<Object> parameters) {
    parameters.addAll(values);
    return "IN (?" + ",?".repeat(values.size() - 1) + ")";
  }

  int maxInListSize() {
    return 500;
  }

  /** The test {@code (score, item) >= from}. Adds the position to the parameters. */
  String atOrAfter(String score, String item, Storage.Entry from, List<Object> parameters) {
    Collections.addAll(parameters, from.score(), from.score(), from.member());
    return "%1$s >= ? AND (%1$s > ? OR %2$s >= ?)".formatted(score, item);
  }

  /**
   * A further test {@code AND column = ?} in a query by ids, which must not change the index that
   * the query uses.
   */
  String andEquals(String column) {
    return " AND " + column + " = ?";
  }

  /** Whether a locking query stops at its LIMIT, and locks no row past it. */
  boolean locksOnlyUpToLimit() {
    return true;
  }

  /**
   * The ORDER BY list that follows an index, in a query whose WHERE fixes the index's first column.
   */
  String indexOrder(String fixed, String rest) {
    return rest;
  }

  /**
   * A table as it is written after FROM.
   *
   * @param index the suffix of the index to read through, as "home" for errand_runs_home, or empty
   *     for the primary key
   */
  String withIndexHint(SqlTable table, String index) {
    return table.sqlName;
  }

  /** Whether a plain read on this connection locks what it reads. */
  boolean readsLock(Connection connection) throws SQLException {
    return false;
  }

  /** Whether interrupting a thread that is inside the driver can damage the database. */
  boolean isDamagedByInterrupts() {
    return false;
  }

  /** How the clients of this database learn of each other's changes. */
  HintChannel hintChannel(
      Transactor transactor, String namespace, HintSubscribers subscribers, LeaseKeeper leases) {
    return new HintLog(transactor, namespace, subscribers, leases);
  }

  /** Restores a setting of a connection. */
  @FunctionalInterface
  interface Undo {
    void run() throws SQLException;
  }
}
