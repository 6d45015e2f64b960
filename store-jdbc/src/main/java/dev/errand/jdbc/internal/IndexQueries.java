package dev.errand.jdbc.internal;

import dev.errand.jdbc.internal.IndexView.IndexRow;
import dev.errand.rules.Storage.Entry;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;

/** The statements that read indexes. Each reads a range of one database index, in its order. */
final class IndexQueries {
  private static final String SKIP_LOCKED = " FOR UPDATE SKIP LOCKED";
  private static final int MAX_RANGES_PER_UNION = 40;
  private static final Comparator<IndexRow> IN_ORDER =
      Comparator.comparingLong(IndexRow::score).thenComparing(IndexRow::item);

  private final OperationScope scope;
  private final RunRows runs;

  IndexQueries(OperationScope scope, RunRows runs) {
    this.scope = scope;
    this.runs = runs;
  }

  long count(IndexView view) {
    IndexLayout layout = view.layout;
    return scope.sql.queryLong(
        "SELECT COUNT(*)"
            + scope.from(layout.table, layout.indexColumn)
            + " WHERE "
            + layout.indexColumn
            + " = ?",
        view.indexId);
  }

  /**
   * Reads several ranges with no lock, in few round trips. Returns the rows of each range, in
   * order.
   */
  List<List<IndexRow>> peek(List<Range> ranges) {
    return peek(ranges, 0);
  }

  /** As {@link #peek(List)}, but gives only the first rows of all the ranges together. */
  List<List<IndexRow>> peekFirst(List<Range> ranges, int limit) {
    List<List<IndexRow>> found = peek(ranges, limit);
    Set<IndexRow> first =
        found.stream()
            .flatMap(List::stream)
            .sorted(IN_ORDER)
            .limit(limit)
            .collect(Collectors.toSet());
    return found.stream().map(rows -> rows.stream().filter(first::contains).toList()).toList();
  }

  /**
   * Locks the rows of a range that no other operation has locked, and passes them to the range's
   * view.
   */
  void lock(Range range) {
    IndexLayout layout = range.view.layout;
    String columns = layout.table == SqlTable.RUNS ? runs.columns() : "id, " + layout.scoreColumn;
    List<IndexRow> locked = new ArrayList<>();
    Sql.RowVisitor visitor =
        row -> {
          if (layout.table == SqlTable.RUNS) {
            runs.load(row);
          }
          String id = row.getString(1);
          locked.add(new IndexRow(row.getLong(layout.scoreColumn), id, id));
        };
    List<IndexRow> scanned = locked;
    if (scope.sql.dialect.locksOnlyUpToLimit()) {
      List<Object> parameters = new ArrayList<>();
      scope.sql.forEachRow(select(columns, range, parameters) + SKIP_LOCKED, parameters, visitor);
    } else {
      scanned = peek(List.of(range)).get(0);
      scope.sql.forEachRowIn(
          "SELECT "
              + columns
              + scope.from(layout.table, "")
              + " WHERE id %s"
              + scope.sql.dialect.andEquals(layout.indexColumn)
              + SKIP_LOCKED,
          scanned.stream().map(IndexRow::item).toList(),
          List.of(range.view.indexId),
          visitor);
      locked.retainAll(Set.copyOf(scanned));
    }
    range.view.locked(locked, IndexView.after(scanned, range.limit, range.maxScore));
  }

  private List<List<IndexRow>> peek(List<Range> ranges, int limitOfAll) {
    List<List<IndexRow>> found = new ArrayList<>();
    for (int from = 0; from < ranges.size(); from += MAX_RANGES_PER_UNION) {
      int offset = from;
      List<Object> parameters = new ArrayList<>();
      StringJoiner union = new StringJoiner(") UNION ALL (", "(", ")");
      for (Range range :
          ranges.subList(from, Math.min(ranges.size(), from + MAX_RANGES_PER_UNION))) {
        IndexLayout layout = range.view.layout;
        String name = layout == IndexLayout.TEXT_ENTRY ? "name" : "''";
        String columns =
            (found.size() - offset)
                + " AS n, "
                + layout.scoreColumn
                + " AS s, "
                + layout.itemColumn
                + " AS i, "
                + name
                + " AS t";
        union.add(select(columns, range, parameters));
        found.add(new ArrayList<>());
      }
      String text = union.toString();
      if (limitOfAll > 0) {
        text = "SELECT n, s, i, t FROM (" + text + ") u ORDER BY s, i LIMIT ?";
        parameters.add(limitOfAll);
      }
      scope.sql.forEachRow(
          text,
          parameters,
          row -> {
            String item = row.getString(3);
            String name = row.getString(4);
            String member = name == null || name.isEmpty() ? item : Names.decode(name);
            found.get(offset + row.getInt(1)).add(new IndexRow(row.getLong(2), item, member));
          });
    }
    found.forEach(rows -> rows.sort(IN_ORDER));
    return found;
  }

  private String select(String columns, Range range, List<Object> parameters) {
    IndexLayout layout = range.view.layout;
    Dialect dialect = scope.sql.dialect;
    parameters.add(range.view.indexId);
    Entry from = new Entry(range.from.score(), Names.asSortKey(range.from.member()));
    String start = dialect.atOrAfter(layout.scoreColumn, layout.itemColumn, from, parameters);
    Collections.addAll(parameters, range.maxScore, range.limit);
    return "SELECT "
        + columns
        + scope.from(layout.table, layout.indexColumn)
        + (" WHERE "
            + layout.indexColumn
            + " = ? AND "
            + start
            + " AND "
            + layout.scoreColumn
            + " <= ?")
        + (" ORDER BY "
            + dialect.indexOrder(layout.indexColumn, layout.scoreColumn + ", " + layout.itemColumn)
            + " LIMIT ?");
  }

  /** Up to {@code limit} rows from a position on, whose score is at most {@code maxScore}. */
  record Range(IndexView view, Entry from, long maxScore, int limit) {}
}
