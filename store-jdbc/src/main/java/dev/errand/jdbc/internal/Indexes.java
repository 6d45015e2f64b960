package dev.errand.jdbc.internal;

import dev.errand.jdbc.internal.IndexQueries.Range;
import dev.errand.jdbc.internal.IndexView.Found;
import dev.errand.rules.Index;
import dev.errand.rules.Storage;
import dev.errand.rules.Storage.Entry;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The indexes of one operation. It reads as little of each as the rules ask for. */
final class Indexes {
  private final Scope scope;
  private final RunRows runs;
  private final WorkerRows workers;
  private final IndexQueries queries;
  private final Map<Index, IndexView> views = new HashMap<>();
  private final Set<IndexView> expected = new LinkedHashSet<>();

  Indexes(Scope scope, RunRows runs, WorkerRows workers) {
    this.scope = scope;
    this.runs = runs;
    this.workers = workers;
    this.queries = new IndexQueries(scope, runs);
  }

  /** Sets a member's entry, or removes it. */
  void change(Index index, String member, @Nullable Entry entry) {
    IndexView view = view(index);
    String home = entry == null ? null : view.home;
    long score = entry == null ? 0 : entry.score();
    if (view.place.table == SqlTable.RUNS) {
      boolean wasThere = runs.isAt(member, view.place.slot(), view.home);
      if (entry == null && !wasThere) {
        return;
      }
      view.growth += (entry == null ? 0 : 1) - (wasThere ? 1 : 0);
      runs.place(member, view.place.slot(), home, score);
    } else if (view.place == Place.LEASE) {
      workers.setLease(member, home, score);
    } else {
      scope.write();
      // A new batch of endings is nobody else's concern.
      if (index.kind() != Index.Kind.ENDINGS || entry == null) {
        scope.relate();
      }
    }
    view.change(member, entry);
  }

  void preload(Index index) {
    IndexView view = view(index);
    if (view.isUnread()) {
      expected.add(view);
    }
  }

  long size(Index index) {
    // Two operations must not both find room for one more run in a queue.
    scope.relate();
    IndexView view = view(index);
    if (view.counted < 0) {
      view.counted = queries.count(view);
    }
    return view.counted + view.growth;
  }

  List<Entry> range(Index index, Entry from, long most, int limit) {
    IndexView view = view(index);
    if (view.place == Place.LINK) {
      scope.relate();
      // Most are short, and are asked for in several ranges.
      preload(index);
    }
    readIfExpected(view);
    List<Entry> entries = view.range(from, most, limit);
    while (entries == null) {
      int page = view.nextPage(limit);
      List<Found> rows = queries.peek(List.of(new Range(view, view.cursor(), most, page))).get(0);
      view.read(rows, page, most);
      if (view.place == Place.LINK) {
        rows.forEach(row -> runs.preload(row.member()));
      }
      entries = view.range(from, most, limit);
    }
    if (view.place == Place.NEWS && !entries.isEmpty()) {
      scope.relate();
    }
    if (view.place.table == SqlTable.RUNS && limit > 1) {
      entries.forEach(entry -> runs.preload(entry.member()));
    }
    return entries;
  }

  /** Whether {@link #take} can pass over what other operations have of these. */
  boolean canTake(List<Index> indexes) {
    return scope.access.locks()
        && indexes.stream().noneMatch(index -> view(index).place.table == SqlTable.ENTRIES);
  }

  /** See {@link Storage#take}. */
  List<Entry> take(List<Index> indexes, long most, int limit) {
    List<IndexView> all = indexes.stream().map(this::view).toList();
    all.forEach(this::readIfExpected);
    while (true) {
      List<IndexView> open = all.stream().filter(view -> view.hasUnlocked(most)).toList();
      int wanted = (int) (limit - all.stream().mapToLong(view -> view.lockedCount(most)).sum());
      if (open.isEmpty() || wanted <= 0) {
        return all.stream()
            .flatMap(view -> view.owned(most).limit(limit))
            .sorted()
            .limit(limit)
            .toList();
      }
      if (open.size() == 1) {
        queries.lock(new Range(open.get(0), open.get(0).lockedUntil(), most, wanted));
      } else {
        lockFirst(open, most, wanted);
      }
    }
  }

  void flush() {
    for (IndexView view : views.values()) {
      if (view.place.table == SqlTable.ENTRIES) {
        view.forEachChange((member, entry) -> flush(view, member, entry));
      }
    }
  }

  private void flush(IndexView view, String member, @Nullable Entry entry) {
    String id = Names.hash(view.home, member);
    if (entry == null) {
      scope.writes.delete(SqlTable.ENTRIES, id);
    } else if (view.place == Place.TEXT) {
      scope.writes.upsert(SqlTable.ENTRIES, id, view.home, entry.score(), id, Names.encode(member));
    } else {
      scope.writes.upsert(SqlTable.ENTRIES, id, view.home, entry.score(), member, "");
    }
  }

  /** Looks first at how the earliest rows are spread, so as to lock none that it will not use. */
  private void lockFirst(List<IndexView> open, long most, int wanted) {
    List<List<Found>> first =
        queries.peekFirst(
            open.stream().map(view -> new Range(view, view.lockedUntil(), most, wanted)).toList(),
            wanted);
    boolean all = first.stream().mapToInt(List::size).sum() < wanted;
    for (int i = 0; i < open.size(); i++) {
      List<Found> rows = first.get(i);
      if (!rows.isEmpty()) {
        Entry from = new Entry(rows.get(0).score(), rows.get(0).item());
        queries.lock(new Range(open.get(i), from, rows.get(rows.size() - 1).score(), rows.size()));
      }
      if (all) {
        open.get(i).locked(List.of(), IndexView.after(List.of(), 1, most));
      }
    }
  }

  private void readIfExpected(IndexView wanted) {
    if (!expected.contains(wanted)) {
      return;
    }
    List<Range> ranges =
        expected.stream()
            .map(view -> new Range(view, IndexView.START, Long.MAX_VALUE, view.nextPage(1)))
            .toList();
    expected.clear();
    List<List<Found>> found = queries.peek(ranges);
    for (int i = 0; i < ranges.size(); i++) {
      Range range = ranges.get(i);
      range.view().read(found.get(i), range.limit(), range.most());
      if (range.view().place == Place.LINK) {
        found.get(i).stream().limit(2).forEach(row -> runs.preload(row.member()));
      }
    }
  }

  private IndexView view(Index index) {
    return views.computeIfAbsent(
        index,
        unused ->
            new IndexView(
                Place.of(index.kind()),
                Names.hash(scope.namespace, index.kind().name(), index.owner(), index.part())));
  }
}
