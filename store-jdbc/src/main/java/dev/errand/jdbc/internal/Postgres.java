package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import dev.errand.rules.Storage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** PostgreSQL. A batch is one statement with an array for each column. */
final class Postgres extends Dialect {
  /** The key of the advisory lock. Any number will do, as long as all releases use the same. */
  private static final long MIGRATION_LOCK = 0x657272616e64L;

  /**
   * A queue's tables grow a thousandfold between two runs of ANALYZE, so statistics mislead the
   * planner. Every statement of an operation has one right plan, an index scan, and these settings
   * leave no other.
   */
  private static final String SETTINGS =
      Stream.of(
              "enable_seqscan', 'off",
              "enable_bitmapscan', 'off",
              "enable_sort', 'off",
              "jit', 'off",
              "plan_cache_mode', 'force_generic_plan",
              "lock_timeout', '" + LOCK_WAIT_SECONDS + "s",
              "idle_in_transaction_session_timeout', '" + IDLE_SECONDS + "s")
          .map(setting -> "set_config('" + setting + "', true)")
          .collect(Collectors.joining(", ", "; SELECT ", ""));

  @Override
  String vendor() {
    return "postgresql";
  }

  @Override
  String clock() {
    return "CAST(FLOOR(EXTRACT(EPOCH FROM clock_timestamp()) * 1000) AS BIGINT)";
  }

  @Override
  String countSchemaTables() {
    // Unlike to_regclass, this sees a table that was made while the transaction waited.
    return "SELECT COUNT(*) FROM pg_catalog.pg_tables WHERE tablename = 'errand_schema' AND schemaname = ANY (current_schemas(false))";
  }

  @Override
  void withMigrationLock(Sql sql, Runnable migrations) {
    sql.execute("SELECT pg_advisory_xact_lock(?)", MIGRATION_LOCK);
    migrations.run();
  }

  @Override
  Undo begin(Sql sql, boolean snapshot) {
    sql.execute(
        "SET TRANSACTION ISOLATION LEVEL "
            + (snapshot ? "REPEATABLE READ" : "READ COMMITTED")
            + SETTINGS);
    return () -> {};
  }

  @Override
  void write(Sql sql, SqlTable table, List<List<?>> rows, boolean replace) {
    Object[] arrays = arrays(table, rows, 0).toArray();
    String insert =
        "INSERT INTO %s (%s) SELECT * FROM unnest(?%s)"
            .formatted(table.sqlName, table.columnList(), ", ?".repeat(arrays.length - 1));
    String update = " ON CONFLICT (%s) DO UPDATE SET %s";
    sql.execute(
        replace
            ? insert + update.formatted(table.keyList(), table.assignments("%1$s = EXCLUDED.%1$s"))
            : insert,
        arrays);
  }

  @Override
  String rowLocator() {
    return "ctid";
  }

  /** An upsert would look each row up in the index, and lock it, once more. */
  @Override
  void updateLocked(Sql sql, SqlTable table, List<List<?>> rows, List<String> locators) {
    List<Sql.ArrayParameter> arrays = arrays(table, rows, 2);
    String update =
        "UPDATE %s r SET %s FROM unnest(%sCAST(? AS tid[])) u (%s, address) WHERE r.ctid = u.address"
            .formatted(
                table.sqlName,
                table.assignments("%1$s = u.%1$s"),
                "?, ".repeat(arrays.size()),
                table.assignments("%1$s"));
    arrays.add(texts(locators));
    int count = sql.update(update, arrays);
    if (count != rows.size()) {
      throw new BackendException(
          "%s locked rows of %s matched %s. Errand needs a plain table, with no partitions or row policies."
              .formatted(rows.size(), table.sqlName, count));
    }
  }

  @Override
  void delete(Sql sql, SqlTable table, String namespace, List<String> ids) {
    String delete = "DELETE FROM " + table.sqlName + " WHERE id = ANY (?)";
    if (table.perNamespace) {
      sql.execute(delete + " AND namespace = ?", texts(ids), namespace);
    } else {
      sql.execute(delete, texts(ids));
    }
  }

  @Override
  String inList(List<String> values, List<Object> parameters) {
    parameters.add(texts(values));
    return "= ANY (?)";
  }

  @Override
  int maxInListSize() {
    return 5000;
  }

  @Override
  String atOrAfter(String score, String item, Storage.Entry from, List<Object> parameters) {
    Collections.addAll(parameters, from.score(), from.member());
    return "(%s, %s) >= (?, ?)".formatted(score, item);
  }

  @Override
  HintChannel hintChannel(Transactor transactor, String namespace, HintSubscribers subscribers) {
    return new PostgresNotifications(transactor, namespace, subscribers);
  }

  /** An array for each column, starting with the column at {@code from}. */
  private static List<Sql.ArrayParameter> arrays(SqlTable table, List<List<?>> rows, int from) {
    List<SqlTable.Column> columns = table.columns();
    List<Sql.ArrayParameter> arrays = new ArrayList<>();
    for (int i = from; i < columns.size(); i++) {
      Sql.ArrayParameter values =
          switch (columns.get(i).type()) {
            case TEXT -> new Sql.ArrayParameter("text", new String[rows.size()]);
            case NUMBER -> new Sql.ArrayParameter("int8", new Long[rows.size()]);
            case BYTES -> new Sql.ArrayParameter("bytea", new byte[rows.size()][]);
          };
      for (int row = 0; row < rows.size(); row++) {
        values.items()[row] = rows.get(row).get(i);
      }
      arrays.add(values);
    }
    return arrays;
  }

  static Sql.ArrayParameter texts(List<String> values) {
    return new Sql.ArrayParameter("text", values.toArray(String[]::new));
  }
}
