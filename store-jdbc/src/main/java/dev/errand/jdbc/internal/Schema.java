package dev.errand.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/**
 * Errand's tables, and the migrations that make them. Every CREATE of a migration is safe to
 * repeat.
 */
public final class Schema {
  /** The format that this release reads and writes. */
  public static final int VERSION = 1;

  static final String READ_VERSION = "SELECT MAX(version) FROM errand_schema";

  private Schema() {}

  /** The migrations after a version, as one script. */
  public static String script(String vendor, int fromVersion) {
    StringBuilder script = new StringBuilder();
    for (int version = fromVersion + 1; version <= VERSION; version++) {
      script.append(read("schema/%s-%s.sql".formatted(vendor, version)));
      script
          .append("\nINSERT INTO errand_schema (version) VALUES (")
          .append(version)
          .append(");\n");
    }
    return script.toString();
  }

  /**
   * Brings the schema up to date if {@code migrate} allows it, and throws unless it then has this
   * release's version.
   */
  static void prepare(Transactor transactor, boolean migrate) {
    long version =
        transactor.run(
            Transactor.Kind.AUTO_COMMIT,
            sql -> migrate ? version(sql) : sql.queryLong(READ_VERSION));
    if (migrate && version < VERSION) {
      transactor.perform(
          Transactor.Kind.WRITE, sql -> sql.dialect.withMigrationLock(sql, () -> migrate(sql)));
    } else {
      check(version);
    }
  }

  static void check(long version) {
    if (version > VERSION) {
      throw new BackendException(
          "The database has version %s of Errand's schema, which is newer than version %s of this release. Upgrade Errand."
              .formatted(version, VERSION));
    }
    if (version < VERSION) {
      throw new BackendException(
          "The database has version %s of Errand's schema, and this release needs version %s. Connect with migrations on, or have a DBA run the output of \"errand schema --from %s\"."
              .formatted(version, VERSION, version));
    }
  }

  private static void migrate(Sql sql) {
    long before = version(sql);
    String script = script(sql.dialect.vendor(), (int) before);
    for (String statement : script.replaceAll("(?m)^--.*", "").split(";", -1)) {
      if (!statement.isBlank()) {
        sql.execute(statement);
      }
    }
    if (before == 0) {
      sql.dialect.tablesMade(sql);
    }
    check(version(sql));
  }

  private static long version(Sql sql) {
    return sql.dialect.hasTables(sql) ? sql.queryLong(READ_VERSION) : 0;
  }

  private static String read(String name) {
    try (InputStream in = requireNonNull(Schema.class.getResourceAsStream(name), name)) {
      return new String(in.readAllBytes(), UTF_8);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
