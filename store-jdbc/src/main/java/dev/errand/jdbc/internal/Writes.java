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
  private static final int MOST_ROWS = 1000;

  /** Well under MariaDB's default packet, also when every byte is escaped. */
  private static final long MOST_BYTES = 2 << 20;

  private final String namespace;
  private final Map<SqlTable, List<List<?>>> inserts = new EnumMap<>(SqlTable.class);
  private final Map<SqlTable, Map<String, List<?>>> upserts = new EnumMap<>(SqlTable.class);
  private final Map<SqlTable, Rewrites> rewrites = new EnumMap<>(SqlTable.class);
  private final Map<SqlTable, List<String>> deletes = new EnumMap<>(SqlTable.class);

  Writes(String namespace) {
    this.namespace = namespace;
  }

  /** The transaction fails as a conflict if another has made this row. */
  void insert(SqlTable table, String id, @Nullable Object... values) {
    inserts.computeIfAbsent(table, unused -> new ArrayList<>()).add(row(id, values));
  }

  /** Rows are written in order of id, so that two operations do not wait for each other. */
  void upsert(SqlTable table, String id, @Nullable Object... values) {
    upserts.computeIfAbsent(table, unused -> new TreeMap<>()).put(id, row(id, values));
  }

  /** For a row that the transaction has locked, and found at this {@link Dialect#address}. */
  void rewrite(SqlTable table, String address, String id, @Nullable Object... values) {
    Rewrites those =
        rewrites.computeIfAbsent(
            table, unused -> new Rewrites(new ArrayList<>(), new ArrayList<>()));
    those.rows.add(row(id, values));
    those.addresses.add(address);
  }

  void delete(SqlTable table, String id) {
    deletes.computeIfAbsent(table, unused -> new ArrayList<>()).add(id);
  }

  void apply(Sql sql) {
    deletes.forEach((table, ids) -> sql.dialect.delete(sql, table, namespace, ids));
    inserts.forEach((table, rows) -> write(sql, table, rows, false));
    upserts.forEach((table, rows) -> write(sql, table, List.copyOf(rows.values()), true));
    rewrites.forEach(
        (table, all) ->
            inBatches(
                all.rows,
                (from, to) ->
                    sql.dialect.rewrite(
                        sql, table, all.rows.subList(from, to), all.addresses.subList(from, to))));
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
      if (at > from && (at - from == MOST_ROWS || bytes + size > MOST_BYTES)) {
        range.accept(from, at);
        from = at;
        bytes = 0;
      }
      bytes += size;
    }
    range.accept(from, rows.size());
  }

  private record Rewrites(List<List<?>> rows, List<String> addresses) {}
}
