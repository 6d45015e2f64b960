package dev.errand.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.rules.Storage;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DialectTest {
  private static final List<List<?>> ROWS =
      List.of(
          Arrays.asList("1", "shop", "index", 5L, null, null),
          Arrays.asList("2", "shop", null, 6L, null, null));

  @ParameterizedTest
  @CsvSource({
    "PostgreSQL, 12.0, postgresql",
    "MariaDB, 10.6.1, mariadb",
    "MariaDB, 11.0.2, mariadb",
    "MySQL, 8.0.36, mariadb",
    "MySQL, 10.6.1-MariaDB, mariadb",
    "H2, 2.2.220, h2"
  })
  void oldestSupportedVersionHasADialect(String product, String version, String vendor)
      throws SQLException {
    assertThat(Dialect.of(metaData(product, version)).vendor()).isEqualTo(vendor);
  }

  @ParameterizedTest
  @CsvSource({
    "PostgreSQL, 11.22",
    "MariaDB, 10.5.9",
    "MySQL, 5.7.44",
    "MySQL, 10.5.9-MariaDB",
    "H2, 2.1.214",
    "Oracle, 23.0"
  })
  void olderOrUnknownDatabaseIsRefusedByName(String product, String version) {
    assertThatThrownBy(() -> Dialect.of(metaData(product, version)))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining(product + " " + version);
  }

  @Test
  void postgresWritesABatchAsAnArrayForEachColumn() {
    RecordedSql recorded = insertAndUpsert(new Postgres());
    String insert =
        "INSERT INTO errand_workers (id,namespace,home,lease,content,reply) SELECT * FROM unnest(?, ?, ?, ?, ?, ?)";
    assertThat(recorded.texts)
        .containsExactly(
            insert,
            insert
                + " ON CONFLICT (id, namespace) DO UPDATE SET home = EXCLUDED.home,"
                + " lease = EXCLUDED.lease, content = EXCLUDED.content, reply = EXCLUDED.reply");
    assertThat(recorded.parameters.get(0))
        .containsExactly(
            List.of("text", "1", "2"),
            List.of("text", "shop", "shop"),
            Arrays.asList("text", "index", null),
            List.of("int8", 5L, 6L),
            Arrays.asList("bytea", null, null),
            Arrays.asList("bytea", null, null));
  }

  @Test
  void mariaDbWritesABatchAsOneStatement() {
    String insert =
        "INSERT INTO errand_workers (id,namespace,home,lease,content,reply) VALUES (?,?,?,?,?,?),(?,?,?,?,?,?)";
    assertThat(insertAndUpsert(new MariaDb()).texts)
        .containsExactly(
            insert,
            insert
                + " ON DUPLICATE KEY UPDATE home = VALUES(home), lease = VALUES(lease),"
                + " content = VALUES(content), reply = VALUES(reply)");
  }

  @Test
  void postgresRefusesAnUpdateThatMissesALockedRow() {
    RecordedSql recorded = new RecordedSql(new Postgres());
    recorded.updateCount = 1;
    assertThatThrownBy(
            () ->
                recorded.sql.dialect.updateLocked(
                    recorded.sql, SqlTable.WORKERS, ROWS, List.of("(0,1)", "(0,2)")))
        .isInstanceOf(BackendException.class)
        .hasMessageStartingWith("2 locked rows of errand_workers matched 1.");
  }

  @Test
  void postgresDeletesByTheWholePrimaryKey() {
    RecordedSql recorded = new RecordedSql(new Postgres());
    recorded.sql.dialect.delete(recorded.sql, SqlTable.RUNS, "shop", List.of("a"));
    recorded.sql.dialect.delete(recorded.sql, SqlTable.RECORDS, "shop", List.of("a"));
    assertThat(recorded.texts)
        .containsExactly(
            "DELETE FROM errand_runs WHERE id = ANY (?) AND namespace = ?",
            "DELETE FROM errand_records WHERE id = ANY (?)");
  }

  @Test
  void mariaDbDeletesRowByRowInOrderOfId() {
    RecordedSql recorded = new RecordedSql(new MariaDb());
    recorded.sql.dialect.delete(recorded.sql, SqlTable.RUNS, "shop", List.of("b", "a"));
    assertThat(recorded.texts)
        .containsExactly("DELETE FROM errand_runs WHERE id = ? AND namespace = ?");
    assertThat(recorded.parameters).containsExactly(List.of("a", "shop", "b", "shop"));
  }

  @Test
  void mariaDbForcesTheIndex() {
    assertThat(new MariaDb().withIndexHint(SqlTable.RUNS, "home"))
        .isEqualTo("errand_runs FORCE INDEX (errand_runs_home)");
    assertThat(new MariaDb().withIndexHint(SqlTable.RUNS, ""))
        .isEqualTo("errand_runs FORCE INDEX (PRIMARY)");
  }

  @Test
  void mariaDbRestoresTheTimeoutsOfAWritingTransaction() throws SQLException {
    RecordedSql recorded = new RecordedSql(new MariaDb());
    Dialect.Undo undo = recorded.sql.dialect.begin(recorded.sql, false);
    assertThat(String.join("; ", recorded.texts))
        .contains("READ COMMITTED", "SESSION wait_timeout = 5,")
        .endsWith("SESSION innodb_lock_wait_timeout = 10");

    recorded.texts.clear();
    undo.run();
    assertThat(recorded.texts)
        .containsExactly(
            "SET SESSION wait_timeout = @errand_idle, SESSION innodb_lock_wait_timeout = @errand_lock");
  }

  /** H2 understands the forms of all three dialects. */
  @Test
  void positionTestKeepsTheRowsFromItsScoreAndItemOn() throws SQLException {
    try (TestDatabase database = new TestDatabase()) {
      for (Dialect dialect : List.of(new Postgres(), new MariaDb(), new H2())) {
        List<Object> parameters = new ArrayList<>();
        String query =
            "SELECT i FROM (VALUES (1, 'z'), (2, 'b'), (2, 'c'), (2, 'd'), (3, 'a')) t (s, i) WHERE "
                + dialect.atOrAfter("s", "i", new Storage.Entry(2, "c"), parameters);
        List<String> items = database.sql.query(query, parameters, row -> row.getString(1));
        assertThat(items).as(dialect.vendor()).containsExactly("c", "d", "a");
      }
    }
  }

  @Test
  void longInListIsSplitAndLosesNoValue() throws SQLException {
    List<String> values = IntStream.range(1000, 2001).mapToObj(Integer::toString).toList();
    try (TestDatabase database = new TestDatabase()) {
      for (Dialect dialect : List.of(new MariaDb(), new H2())) {
        List<String> found = new ArrayList<>();
        new Sql(database.sql.connection, dialect)
            .forEachRowIn(
                "SELECT x FROM SYSTEM_RANGE(1, 2500) WHERE CAST(x AS VARCHAR) %s AND x > ?",
                values, List.of(1000), row -> found.add(row.getString(1)));
        assertThat(found).as(dialect.vendor()).isEqualTo(values.subList(1, values.size()));
      }
    }
  }

  private static RecordedSql insertAndUpsert(Dialect dialect) {
    RecordedSql recorded = new RecordedSql(dialect);
    dialect.write(recorded.sql, SqlTable.WORKERS, ROWS, false);
    dialect.write(recorded.sql, SqlTable.WORKERS, ROWS, true);
    return recorded;
  }

  private static DatabaseMetaData metaData(String product, String version) {
    String[] numbers = version.split("\\.");
    Map<String, Object> answers =
        Map.of(
            "getDatabaseProductName",
            product,
            "getDatabaseProductVersion",
            version,
            "getDatabaseMajorVersion",
            Integer.parseInt(numbers[0]),
            "getDatabaseMinorVersion",
            Integer.parseInt(numbers[1]));
    return RecordedSql.stub(
        DatabaseMetaData.class, (self, method, arguments) -> answers.get(method.getName()));
  }

  /** The release had the server work out CONCAT('errand-', MD5(DATABASE())). */
  @Test
  void migrationLockOfMariaDbHasTheNameThatEveryReleaseUses() {
    assertThat(MariaDb.migrationLock("test")).isEqualTo("errand-098f6bcd4621d373cade4e832627b4f6");
  }
}
