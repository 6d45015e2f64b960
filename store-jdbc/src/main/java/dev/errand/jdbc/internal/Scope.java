package dev.errand.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** What the parts of one operation's storage share. */
final class Scope {
  final Sql sql;
  final String namespace;
  final Access access;
  final Writes writes;
  private boolean related;

  Scope(Sql sql, String namespace, Access access) {
    this.sql = sql;
    this.namespace = namespace;
    this.access = access;
    this.writes = new Writes(namespace);
  }

  /** Comes before every change. */
  void write() {
    if (access == Access.READ) {
      throw new Access.Denied();
    }
  }

  /** Comes before every use of what relates runs to each other. */
  void relate() {
    if (access == Access.ROWS) {
      throw new Access.Denied();
    }
    related = true;
  }

  boolean hasRelated() {
    return related;
  }

  String from(SqlTable table, String index) {
    return " FROM " + sql.dialect.through(table, index);
  }

  /** The contents of those of these records that exist, by id. */
  Map<String, byte[]> records(Collection<String> ids) {
    Map<String, byte[]> found = new HashMap<>();
    sql.eachAmong(
        "SELECT id, content" + from(SqlTable.RECORDS, "") + " WHERE id %s",
        ids,
        List.of(),
        row -> found.put(row.getString(1), row.getBytes(2)));
    return found;
  }

  /** The sizes of those of these records that exist, by id. */
  Map<String, Long> sizes(Collection<String> ids) {
    Map<String, Long> found = new HashMap<>();
    sql.eachAmong(
        "SELECT id, OCTET_LENGTH(content)" + from(SqlTable.RECORDS, "") + " WHERE id %s",
        ids,
        List.of(),
        row -> found.put(row.getString(1), row.getLong(2)));
    return found;
  }

  /** The names of the records that {@link #list} would give for this home. */
  List<String> names(String home) {
    return sql.query(
        "SELECT name" + from(SqlTable.RECORDS, "home") + " WHERE home = ?",
        List.of(home),
        row -> new String(row.getBytes(1), UTF_8));
  }

  /** For each of these homes, the contents of its records by name. */
  Map<String, Map<String, byte[]>> list(Collection<String> homes) {
    Map<String, Map<String, byte[]>> found = new HashMap<>();
    sql.eachAmong(
        "SELECT home, name, content" + from(SqlTable.RECORDS, "home") + " WHERE home %s",
        homes,
        List.of(),
        row ->
            found
                .computeIfAbsent(row.getString(1), unused -> new HashMap<>())
                .put(new String(row.getBytes(2), UTF_8), row.getBytes(3)));
    return found;
  }

  /** Stores a record that {@link #list} gives. */
  void putListed(String home, String name, byte[] content) {
    writes.upsert(SqlTable.RECORDS, Names.hash(home, name), home, name.getBytes(UTF_8), content);
  }
}
