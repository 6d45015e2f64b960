package dev.errand.jdbc.internal;

import dev.errand.jdbc.internal.IndexView.Found;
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
  private static final int MOST_IN_A_UNION = 40;
  private static final Comparator<Found> IN_ORDER =
      Comparator.comparingLong(Found::score).thenComparing(Found::item);

  private final Scope scope;
  private final RunRows runs;

  IndexQueries(Scope scope, RunRows runs) {
    this.scope = scope;
    this.runs = runs;
  }

  long count(IndexView view) {
    Place place = view.place;
    return scope.sql.number(
        "SELECT COUNT(*)" + scope.from(place.table, place.home) + " WHERE " + place.home + " = ?",
        view.home);
  }

  /**
   * Reads several ranges, with no lock and in few round trips. Gives the rows of each, in order.
   */
  List<List<Found>> peek(List<Range> ranges) {
    return peek(ranges, 0);
  }

  /** As {@link #peek(List)}, but gives only the first rows of all the ranges together. */
  List<List<Found>> peekFirst(List<Range> ranges, int limit) {
    List<List<Found>> found = peek(ranges, limit);
    Set<Found> first =
        found.stream()
            .flatMap(List::stream)
            .sorted(IN_ORDER)
            .limit(limit)
            .collect(Collectors.toSet());
    return found.stream().map(rows -> rows.stream().filter(first::contains).toList()).toList();
  }

  /** Locks the rows of a range that no other operation has, and gives them to its view. */
  void lock(Range range) {
    Place place = range.view.place;
    String columns = place.table == SqlTable.RUNS ? runs.columns() : "id, " + place.score;
    List<Found> locked = new ArrayList<>();
    Sql.Visitor visitor =
        row -> {
          if (place.table == SqlTable.RUNS) {
            runs.absorb(row);
          }
          String id = row.getString(1);
          locked.add(new Found(row.getLong(place.score), id, id));
        };
    List<Found> passed = locked;
    if (scope.sql.dialect.limitsLocks()) {
      List<Object> parameters = new ArrayList<>();
      scope.sql.each(select(columns, range, parameters) + SKIP_LOCKED, parameters, visitor);
    } else {
      passed = peek(List.of(range)).get(0);
      scope.sql.eachAmong(
          "SELECT "
              + columns
              + scope.from(place.table, "")
              + " WHERE id %s"
              + scope.sql.dialect.filter(place.home)
              + SKIP_LOCKED,
          passed.stream().map(Found::item).toList(),
          List.of(range.view.home),
          visitor);
      locked.retainAll(Set.copyOf(passed));
    }
    range.view.locked(locked, IndexView.after(passed, range.limit, range.most));
  }

  private List<List<Found>> peek(List<Range> ranges, int limitOfAll) {
    List<List<Found>> found = new ArrayList<>();
    for (int from = 0; from < ranges.size(); from += MOST_IN_A_UNION) {
      int offset = from;
      List<Object> parameters = new ArrayList<>();
      StringJoiner union = new StringJoiner(") UNION ALL (", "(", ")");
      for (Range range : ranges.subList(from, Math.min(ranges.size(), from + MOST_IN_A_UNION))) {
        Place place = range.view.place;
        String name = place == Place.TEXT ? "name" : "''";
        String columns =
            (found.size() - offset)
                + " AS n, "
                + place.score
                + " AS s, "
                + place.item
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
      scope.sql.each(
          text,
          parameters,
          row -> {
            String item = row.getString(3);
            String name = row.getString(4);
            String member = name == null || name.isEmpty() ? item : Names.decode(name);
            found.get(offset + row.getInt(1)).add(new Found(row.getLong(2), item, member));
          });
    }
    found.forEach(rows -> rows.sort(IN_ORDER));
    return found;
  }

  private String select(String columns, Range range, List<Object> parameters) {
    Place place = range.view.place;
    Dialect dialect = scope.sql.dialect;
    parameters.add(range.view.home);
    Entry from = new Entry(range.from.score(), Names.asPosition(range.from.member()));
    String start = dialect.atOrAfter(place.score, place.item, from, parameters);
    Collections.addAll(parameters, range.most, range.limit);
    return "SELECT "
        + columns
        + scope.from(place.table, place.home)
        + (" WHERE " + place.home + " = ? AND " + start + " AND " + place.score + " <= ?")
        + (" ORDER BY "
            + dialect.orderWithin(place.home, place.score + ", " + place.item)
            + " LIMIT ?");
  }

  /** Up to {@code limit} rows from a position on, whose score is at most {@code most}. */
  record Range(IndexView view, Entry from, long most, int limit) {}
}
