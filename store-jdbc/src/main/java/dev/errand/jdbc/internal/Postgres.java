package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import dev.errand.internal.Text;
import dev.errand.rules.Storage;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.jdbc.PreferQueryMode;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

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

  /** Begins the comment on errand_schema. The search path of the client that made it follows. */
  private static final String MADE_WITH = "Made by Errand with the search path ";

  private static final Logger LOG = LoggerFactory.getLogger(Postgres.class);

  /** Whether a pooler such as PgBouncer may give each transaction another session. */
  private volatile boolean behindPooler;

  private volatile boolean warnedOfSchema;

  /** A pooler gives the driver a process id of its own making, which is how it is recognized. */
  @Override
  void inspect(Connection connection) throws SQLException {
    if (!connection.isWrapperFor(PGConnection.class)) {
      return;
    }
    PGConnection driver = connection.unwrap(PGConnection.class);
    if (driver.getPreferQueryMode() == PreferQueryMode.SIMPLE) {
      throw new BackendException(
          "The connection has preferQueryMode=simple, in which the driver cannot send Errand's statements. Take that setting out. Errand needs none for PgBouncer.");
    }
    int threshold = driver.getPrepareThreshold();
    driver.setPrepareThreshold(0);
    try (Statement statement = connection.createStatement();
        ResultSet row = statement.executeQuery("SELECT pg_backend_pid()")) {
      behindPooler = row.next() && row.getInt(1) != driver.getBackendPID();
    } finally {
      driver.setPrepareThreshold(threshold);
    }
  }

  /**
   * A statement that is prepared under a name belongs to one session, so behind a pooler none is.
   */
  @Override
  Undo adapt(Connection connection) throws SQLException {
    if (!behindPooler) {
      return () -> {};
    }
    PGConnection driver = connection.unwrap(PGConnection.class);
    int threshold = driver.getPrepareThreshold();
    driver.setPrepareThreshold(0);
    return () -> driver.setPrepareThreshold(threshold);
  }

  @Override
  String vendor() {
    return "postgresql";
  }

  @Override
  String clock() {
    return "CAST(FLOOR(EXTRACT(EPOCH FROM clock_timestamp()) * 1000) AS BIGINT)";
  }

  @Override
  boolean hasTables(Sql sql) {
    // Unlike to_regclass, this sees a table that was made while the transaction waited.
    List<FoundTables> found =
        sql.query(
            "SELECT n.nspname, current_schema(), obj_description(c.oid, 'pg_class'), current_setting('search_path')"
                + " FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace"
                + " WHERE c.relname = 'errand_schema' AND n.nspname = ANY (current_schemas(false))"
                + " ORDER BY array_position(current_schemas(false), n.nspname) LIMIT 1",
            List.of(),
            row ->
                new FoundTables(
                    row.getString(1), row.getString(2), row.getString(3), row.getString(4)));
    if (found.isEmpty() || found.get(0).schema.equals(found.get(0).defaultSchema)) {
      return !found.isEmpty();
    }
    FoundTables tables = found.get(0);
    boolean ofOthers =
        tables.comment != null
            && tables.comment.startsWith(MADE_WITH)
            && !tables.comment.equals(MADE_WITH + tables.searchPath);
    if (!warnedOfSchema) {
      warnedOfSchema = true;
      LOG.warn(
          ofOthers
              ? "Errand's tables in the schema {} were made with another search path, so this client makes its own in {}. To share them, put their schema first."
              : "This client uses Errand's tables in the schema {}, though its default schema is {}, so it shares their runs. For tables of its own, take that schema out of its search path once.",
          Text.quote(tables.schema),
          Text.quote(tables.defaultSchema));
    }
    return !ofOthers;
  }

  /**
   * Tables without this comment may be all that a set-up from an earlier release has, wherever they
   * are in its search path. Tables with it tell a new set-up from the one that made them.
   */
  @Override
  void tablesMade(Sql sql) {
    sql.execute(
        "DO $$ BEGIN EXECUTE format('COMMENT ON TABLE errand_schema IS %L', '"
            + MADE_WITH
            + "' || current_setting('search_path')); END $$");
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
  HintChannel hintChannel(
      Transactor transactor, String namespace, HintSubscribers subscribers, LeaseKeeper leases) {
    return new PostgresNotifications(transactor, namespace, subscribers, leases);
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

  private record FoundTables(
      String schema, String defaultSchema, @Nullable String comment, String searchPath) {}
}
