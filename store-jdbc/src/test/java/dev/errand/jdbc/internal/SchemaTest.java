package dev.errand.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatNoException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.jdbc.JdbcStore;
import dev.errand.jdbc.SqlVendor;
import java.sql.SQLException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class SchemaTest {
  private final TestDatabase database = new TestDatabase();

  @AfterEach
  void close() throws SQLException {
    database.close();
  }

  @ParameterizedTest
  @EnumSource(SqlVendor.class)
  void scriptHasEveryColumnThatIsWrittenAndEndsWithItsVersion(SqlVendor vendor) {
    String script = JdbcStore.migrations(vendor);
    for (SqlTable table : SqlTable.values()) {
      int start = script.indexOf("CREATE TABLE IF NOT EXISTS " + table.sqlName + " (");
      String definition = script.substring(start, script.indexOf(';', start));
      assertThat(table.columns())
          .allSatisfy(column -> assertThat(definition).contains("\n  " + column.name() + " "));
    }
    assertThat(script).endsWith("INSERT INTO errand_schema (version) VALUES (1);\n");
    assertThat(JdbcStore.migrations(vendor, Schema.VERSION)).isEmpty();
  }

  @Test
  void migrationIsAppliedOnce() {
    database.open(true).close();
    database.open(true).close();
    assertThat(database.strings("SELECT version FROM errand_schema")).containsExactly("1");
  }

  @Test
  void printedScriptIsEnoughWithMigrationsOff() {
    assertThatThrownBy(() -> database.open(false))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("tables are not in");
    database.sql.execute(JdbcStore.migrations(SqlVendor.H2));
    assertThatNoException().isThrownBy(() -> database.open(false).close());
  }

  @Test
  void interruptedMigrationIsRefusedWithMigrationsOffAndFinishedWithThemOn() {
    database.open(true).close();
    database.sql.execute("DELETE FROM errand_schema");
    database.sql.execute("DROP TABLE errand_history");
    assertThatThrownBy(() -> database.open(false)).hasMessageContaining("errand schema --from 0");

    database.open(true).close();
    assertThat(database.count("errand_history")).isZero();
    assertThat(database.strings("SELECT version FROM errand_schema")).containsExactly("1");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void newerSchemaIsRefused(boolean migrate) {
    database.open(true).close();
    database.sql.execute("INSERT INTO errand_schema VALUES (2)");
    assertThatThrownBy(() -> database.open(migrate))
        .isInstanceOf(BackendException.class)
        .hasMessageContainingAll("has version 2", "Upgrade Errand");
  }
}
