package dev.errand.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What the parts of one {@link SqlStorage} share: the transaction, its access, its pending writes,
 * and the queries on errand_records.
 */
final class OperationScope {
  final Sql sql;
  final String namespace;
  final Access access;
  final Writes writes;
  private boolean namespaceLockNeeded;

  OperationScope(Sql sql, String namespace, Access access) {
    this.sql = sql;
    this.namespace = namespace;
    this.access = access;
    this.writes = new Writes(namespace);
  }

  /** Call before every change. Restarts an operation that may only read. */
  void requireWritable() {
    if (access == Access.READ) {
      throw new Access.Denied();
    }
  }

  /**
   * Call before every use of data that relates runs to each other. Restarts an operation that locks
   * only rows.
   */
  void requireNamespaceLock() {
    if (access == Access.ROWS) {
      throw new Access.Denied();
    }
    namespaceLockNeeded = true;
  }

  boolean neededNamespaceLock() {
    return namespaceLockNeeded;
  }

  String from(SqlTable table, String index) {
    return " FROM " + sql.dialect.withIndexHint(table, index);
  }

  /** The contents of those of these records that exist, by id. */
  Map<String, byte[]> records(Collection<String> ids) {
    Map<String, byte[]> found = new HashMap<>();
    sql.forEachRowIn(
        "SELECT id, content" + from(SqlTable.RECORDS, "") + " WHERE id %s",
        ids,
        List.of(),
        row -> found.put(row.getString(1), row.getBytes(2)));
    return found;
  }

  /** The sizes of those of these records that exist, by id. */
  Map<String, Long> sizes(Collection<String> ids) {
    Map<String, Long> found = new HashMap<>();
    sql.forEachRowIn(
        "SELECT id, OCTET_LENGTH(content)" + from(SqlTable.RECORDS, "") + " WHERE id %s",
        ids,
        List.of(),
        row -> found.put(row.getString(1), row.getLong(2)));
    return found;
  }

  /** The names of the records in a group. See {@link SqlTable#RECORDS}. */
  List<String> namesInGroup(String groupId) {
    return sql.query(
        "SELECT name" + from(SqlTable.RECORDS, "home") + " WHERE home = ?",
        List.of(groupId),
        row -> new String(row.getBytes(1), UTF_8));
  }

  /** For each of these groups, the contents of its records by name. */
  Map<String, Map<String, byte[]>> readGroups(Collection<String> groupIds) {
    Map<String, Map<String, byte[]>> found = new HashMap<>();
    sql.forEachRowIn(
        "SELECT home, name, content" + from(SqlTable.RECORDS, "home") + " WHERE home %s",
        groupIds,
        List.of(),
        row ->
            found
                .computeIfAbsent(row.getString(1), unused -> new HashMap<>())
                .put(new String(row.getBytes(2), UTF_8), row.getBytes(3)));
    return found;
  }

  /** Stores a record so that {@link #readGroups} and {@link #namesInGroup} find it. */
  void putInGroup(String groupId, String name, byte[] content) {
    writes.upsert(
        SqlTable.RECORDS, Names.hash(groupId, name), groupId, name.getBytes(UTF_8), content);
  }
}
