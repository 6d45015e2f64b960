package dev.errand.jdbc.internal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The rows that a transaction changes, which it writes in a few statements just before its commit.
 */
final class Writes {
  private static final int MAX_ROWS = 1000;

  /** Well under MariaDB's default packet, also when every byte is escaped. */
  private static final long MAX_BYTES = 2 << 20;

  private final String namespace;
  private final Map<SqlTable, List<List<?>>> inserts = new EnumMap<>(SqlTable.class);
  private final Map<SqlTable, Map<String, List<?>>> upserts = new EnumMap<>(SqlTable.class);
  private final Map<SqlTable, Updates> updates = new EnumMap<>(SqlTable.class);
  private final Map<SqlTable, List<String>> deletes = new EnumMap<>(SqlTable.class);

  Writes(String namespace) {
    this.namespace = namespace;
  }

  /** Inserts a row. The transaction fails with a conflict if the row exists. */
  void insert(SqlTable table, String id, @Nullable Object... values) {
    inserts.computeIfAbsent(table, unused -> new ArrayList<>()).add(row(id, values));
  }

  /**
   * Inserts or replaces a row. These are written in order of id, so that two operations cannot
   * deadlock on them.
   */
  void upsert(SqlTable table, String id, @Nullable Object... values) {
    upserts.computeIfAbsent(table, unused -> new TreeMap<>()).put(id, row(id, values));
  }

  /** Replaces a row that the transaction has locked, given its {@link Dialect#rowLocator}. */
  void updateLocked(SqlTable table, String locator, String id, @Nullable Object... values) {
    Updates ofTable =
        updates.computeIfAbsent(table, unused -> new Updates(new ArrayList<>(), new ArrayList<>()));
    ofTable.rows.add(row(id, values));
    ofTable.locators.add(locator);
  }

  void delete(SqlTable table, String id) {
    deletes.computeIfAbsent(table, unused -> new ArrayList<>()).add(id);
  }

  void apply(Sql sql) {
    deletes.forEach((table, ids) -> sql.dialect.delete(sql, table, namespace, ids));
    inserts.forEach((table, rows) -> write(sql, table, rows, false));
    upserts.forEach((table, rows) -> write(sql, table, List.copyOf(rows.values()), true));
    updates.forEach(
        (table, all) ->
            inBatches(
                all.rows,
                (from, to) ->
                    sql.dialect.updateLocked(
                        sql, table, all.rows.subList(from, to), all.locators.subList(from, to))));
  }

  private List<?> row(String id, @Nullable Object[] values) {
    List<@Nullable Object> row = new ArrayList<>(values.length + 2);
    row.add(id);
    row.add(namespace);
    Collections.addAll(row, values);
    return row;
  }

  private static void write(Sql sql, SqlTable table, List<List<?>> rows, boolean replace) {
    inBatches(rows, (from, to) -> sql.dialect.write(sql, table, rows.subList(from, to), replace));
  }

  private static void inBatches(List<List<?>> rows, BiConsumer<Integer, Integer> range) {
    int from = 0;
    long bytes = 0;
    for (int at = 0; at < rows.size(); at++) {
      long size = 0;
      for (Object value : rows.get(at)) {
        size += value instanceof byte[] content ? content.length : 0;
      }
      if (at > from && (at - from == MAX_ROWS || bytes + size > MAX_BYTES)) {
        range.accept(from, at);
        from = at;
        bytes = 0;
      }
      bytes += size;
    }
    range.accept(from, rows.size());
  }

  private record Updates(List<List<?>> rows, List<String> locators) {}
}
