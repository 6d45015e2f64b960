package dev.errand.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.BackendException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.HexFormat;
import java.util.List;

/** MariaDB, in SQL that MySQL 8 accepts too. A batch is one statement with many rows. */
final class MariaDb extends Dialect {

  private static final String LIMIT_WAITS =
      "SET @errand_idle = @@SESSION.wait_timeout, @errand_lock = @@SESSION.innodb_lock_wait_timeout, SESSION wait_timeout = %s, SESSION innodb_lock_wait_timeout = %s"
          .formatted(IDLE_SECONDS, LOCK_WAIT_SECONDS);
  private static final String RESTORE_WAITS =
      "SET SESSION wait_timeout = @errand_idle, SESSION innodb_lock_wait_timeout = @errand_lock";

  @Override
  String vendor() {
    return "mariadb";
  }

  /** UNIX_TIMESTAMP goes through the session's zone, where one hour a year is ambiguous. */
  @Override
  String clock() {
    return "(TIMESTAMPDIFF(MICROSECOND, '1970-01-01 00:00:00', UTC_TIMESTAMP(3)) DIV 1000)";
  }

  @Override
  boolean hasTables(Sql sql) {
    return sql.queryLong(
            "SELECT COUNT(*) FROM information_schema.tables WHERE table_name = 'errand_schema' AND table_schema = DATABASE()")
        > 0;
  }

  /** Uses a lock of the session, since each CREATE commits the transaction. */
  @Override
  void withMigrationLock(Sql sql, Runnable migrations) {
    String lock =
        migrationLock(
            sql.query("SELECT COALESCE(DATABASE(), '')", List.of(), row -> row.getString(1))
                .get(0));
    if (sql.queryLong("SELECT GET_LOCK(?, 20)", lock) != 1) {
      throw new BackendException("Another client is still making Errand's tables. Try again.");
    }
    try {
      migrations.run();
      sql.execute("COMMIT");
    } finally {
      sql.execute("SELECT RELEASE_LOCK(?)", lock);
    }
  }

  /**
   * Every release must use the same name. It is hashed here, since MySQL 9.6 has no MD5 function.
   */
  static String migrationLock(String database) {
    try {
      byte[] hash = MessageDigest.getInstance("MD5").digest(database.getBytes(UTF_8));
      return "errand-" + HexFormat.of().formatHex(hash);
    } catch (NoSuchAlgorithmException notInThisJvm) {
      return "errand-" + Names.hash(database);
    }
  }

  @Override
  Undo begin(Sql sql, boolean snapshot) {
    if (snapshot) {
      sql.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ");
      return () -> {};
    }
    sql.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED");
    sql.execute(LIMIT_WAITS);
    return () -> sql.execute(RESTORE_WAITS);
  }

  @Override
  void write(Sql sql, SqlTable table, List<List<?>> rows, boolean replace) {
    String row = "(?" + ",?".repeat(rows.get(0).size() - 1) + ")";
    String insert =
        "INSERT INTO %s (%s) VALUES %s"
            .formatted(
                table.sqlName, table.columnList(), row + ("," + row).repeat(rows.size() - 1));
    sql.execute(
        replace
            ? insert + " ON DUPLICATE KEY UPDATE " + table.assignments("%1$s = VALUES(%1$s)")
            : insert,
        rows.stream().flatMap(List::stream).toArray());
  }

  /** Forces the index, since any other plan would also lock the rows that it scans past. */
  @Override
  String withIndexHint(SqlTable table, String index) {
    return "%s FORCE INDEX (%s)"
        .formatted(table.sqlName, index.isEmpty() ? "PRIMARY" : table.sqlName + "_" + index);
  }

  @Override
  boolean readsLock(Connection connection) throws SQLException {
    return connection.getTransactionIsolation() == Connection.TRANSACTION_SERIALIZABLE;
  }
}
