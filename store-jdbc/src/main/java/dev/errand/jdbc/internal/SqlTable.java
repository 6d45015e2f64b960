package dev.errand.jdbc.internal;

import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The tables that are written in batches. A row is a list of values, in the order of the columns.
 * In the lists below, # marks a number and * marks bytes; any other column is text. {@link
 * IndexLayout} explains the columns that hold indexes.
 */
enum SqlTable {
  /** A row for each run: three index slots, and the encoded run. */
  RUNS(true, "id", "namespace", "home", "#score", "timer", "#due", "news", "#news_at", "*content"),
  /**
   * Values under a hashed id. A record that must be listed also has the id of its group, in {@code
   * home}, and its name.
   */
  RECORDS(false, "id", "namespace", "home", "*name", "*content"),
  /** A row for each member of an index that has no columns in another table. */
  ENTRIES(false, "id", "namespace", "home", "#score", "item", "name"),
  /** A row for each session: its lease, its description, and the reply to its last exchange. */
  WORKERS(true, "id", "namespace", "home", "#lease", "*content", "*reply"),
  /** See {@link Inbox}. The database fills a further column, {@code seq}. */
  INBOX(false, "id", "namespace", "key_hash", "*content"),
  /** See {@link HistoryRows}. */
  HISTORY(
      true,
      "id",
      "namespace",
      "#ended_at",
      "#state",
      "#duration",
      "all_hash",
      "task_hash",
      "key_hash",
      "state_hash",
      "#overflow",
      "*content");

  final String sqlName = "errand_" + name().toLowerCase(Locale.ROOT);

  /** Whether the primary key has the namespace after the id. Elsewhere the id alone is unique. */
  final boolean perNamespace;

  /** The columns with their marks, joined by commas. */
  private final String layout;

  SqlTable(boolean perNamespace, String... columns) {
    this.perNamespace = perNamespace;
    this.layout = String.join(",", columns);
  }

  List<Column> columns() {
    return Stream.of(layout.split(",", -1))
        .map(
            column ->
                switch (column.charAt(0)) {
                  case '#' -> new Column(column.substring(1), Type.NUMBER);
                  case '*' -> new Column(column.substring(1), Type.BYTES);
                  default -> new Column(column, Type.TEXT);
                })
        .toList();
  }

  String columnList() {
    return layout.replace("#", "").replace("*", "");
  }

  String keyList() {
    return perNamespace ? "id, namespace" : "id";
  }

  /** Each column after the id and the namespace, put into a pattern that has {@code %1$s}. */
  String assignments(String pattern) {
    return columns().stream()
        .skip(2)
        .map(column -> pattern.formatted(column.name))
        .collect(Collectors.joining(", "));
  }

  record Column(String name, Type type) {}

  enum Type {
    TEXT,
    NUMBER,
    BYTES
  }
}
