package dev.errand.jdbc.internal;

import dev.errand.jdbc.internal.IndexQueries.Range;
import dev.errand.jdbc.internal.IndexView.IndexRow;
import dev.errand.rules.Index;
import dev.errand.rules.Storage;
import dev.errand.rules.Storage.Entry;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The indexes as one operation sees them. Reads as little of each as the rules ask for. */
final class Indexes {
  private final OperationScope scope;
  private final RunRows runs;
  private final WorkerRows workers;
  private final IndexQueries queries;
  private final Map<Index, IndexView> views = new HashMap<>();

  /**
   * Indexes that will be read. The first read of one fetches the start of them all, in one query.
   */
  private final Set<IndexView> toPreload = new LinkedHashSet<>();

  Indexes(OperationScope scope, RunRows runs, WorkerRows workers) {
    this.scope = scope;
    this.runs = runs;
    this.workers = workers;
    this.queries = new IndexQueries(scope, runs);
  }

  /** Sets a member's entry, or removes it. */
  void change(Index index, String member, @Nullable Entry entry) {
    IndexView view = view(index);
    String indexId = entry == null ? null : view.indexId;
    long score = entry == null ? 0 : entry.score();
    if (view.layout.table == SqlTable.RUNS) {
      boolean wasThere = runs.isInIndex(member, view.layout.slot(), view.indexId);
      if (entry == null && !wasThere) {
        return;
      }
      view.sizeChange += (entry == null ? 0 : 1) - (wasThere ? 1 : 0);
      runs.setSlot(member, view.layout.slot(), indexId, score);
    } else if (view.layout == IndexLayout.LEASE) {
      workers.setLease(member, indexId, score);
    } else {
      scope.requireWritable();
      // A new batch of endings conflicts with no other operation, so adding it needs no lock.
      if (index.kind() != Index.Kind.ENDINGS || entry == null) {
        scope.requireNamespaceLock();
      }
    }
    view.change(member, entry);
  }

  void preload(Index index) {
    IndexView view = view(index);
    if (view.isUnread()) {
      toPreload.add(view);
    }
  }

  long size(Index index) {
    // Two operations must not both find room for one more run in a queue.
    scope.requireNamespaceLock();
    IndexView view = view(index);
    if (view.storedSize < 0) {
      view.storedSize = queries.count(view);
    }
    return view.storedSize + view.sizeChange;
  }

  List<Entry> range(Index index, Entry from, long maxScore, int limit) {
    IndexView view = view(index);
    if (view.layout == IndexLayout.RUN_ENTRY) {
      scope.requireNamespaceLock();
      // Most such indexes are short, and the rules ask for several ranges of each.
      preload(index);
    }
    readIfPreloading(view);
    List<Entry> entries = view.range(from, maxScore, limit);
    while (entries == null) {
      int page = view.nextPage(limit);
      List<IndexRow> rows =
          queries.peek(List.of(new Range(view, view.cursor(), maxScore, page))).get(0);
      view.read(rows, page, maxScore);
      if (view.layout == IndexLayout.RUN_ENTRY) {
        rows.forEach(row -> runs.preload(row.member()));
      }
      entries = view.range(from, maxScore, limit);
    }
    if (view.layout == IndexLayout.PROPAGATION && !entries.isEmpty()) {
      scope.requireNamespaceLock();
    }
    if (view.layout.table == SqlTable.RUNS && limit > 1) {
      entries.forEach(entry -> runs.preload(entry.member()));
    }
    return entries;
  }

  /** Whether {@link #take} can skip the rows of these indexes that other operations have locked. */
  boolean canTake(List<Index> indexes) {
    return scope.access.locks()
        && indexes.stream().noneMatch(index -> view(index).layout.table == SqlTable.ENTRIES);
  }

  /** See {@link Storage#take}. */
  List<Entry> take(List<Index> indexes, long maxScore, int limit) {
    List<IndexView> all = indexes.stream().map(this::view).toList();
    all.forEach(this::readIfPreloading);
    while (true) {
      List<IndexView> open = all.stream().filter(view -> view.hasUnlocked(maxScore)).toList();
      int wanted = (int) (limit - all.stream().mapToLong(view -> view.lockedCount(maxScore)).sum());
      if (open.isEmpty() || wanted <= 0) {
        return all.stream()
            .flatMap(view -> view.owned(maxScore).limit(limit))
            .sorted()
            .limit(limit)
            .toList();
      }
      if (open.size() == 1) {
        queries.lock(new Range(open.get(0), open.get(0).lockedUntil(), maxScore, wanted));
      } else {
        lockFirst(open, maxScore, wanted);
      }
    }
  }

  void flush() {
    for (IndexView view : views.values()) {
      if (view.layout.table == SqlTable.ENTRIES) {
        view.forEachChange((member, entry) -> flush(view, member, entry));
      }
    }
  }

  private void flush(IndexView view, String member, @Nullable Entry entry) {
    String id = Names.hash(view.indexId, member);
    if (entry == null) {
      scope.writes.delete(SqlTable.ENTRIES, id);
    } else if (view.layout == IndexLayout.TEXT_ENTRY) {
      scope.writes.upsert(
          SqlTable.ENTRIES, id, view.indexId, entry.score(), id, Names.encode(member));
    } else {
      scope.writes.upsert(SqlTable.ENTRIES, id, view.indexId, entry.score(), member, "");
    }
  }

  /**
   * Locks the earliest rows of several indexes together. Peeks first at how many are in each index,
   * so as to lock no row that goes unused.
   */
  private void lockFirst(List<IndexView> open, long maxScore, int wanted) {
    List<List<IndexRow>> first =
        queries.peekFirst(
            open.stream()
                .map(view -> new Range(view, view.lockedUntil(), maxScore, wanted))
                .toList(),
            wanted);
    boolean all = first.stream().mapToInt(List::size).sum() < wanted;
    for (int i = 0; i < open.size(); i++) {
      List<IndexRow> rows = first.get(i);
      if (!rows.isEmpty()) {
        Entry from = new Entry(rows.get(0).score(), rows.get(0).item());
        queries.lock(new Range(open.get(i), from, rows.get(rows.size() - 1).score(), rows.size()));
      }
      if (all) {
        open.get(i).locked(List.of(), IndexView.after(List.of(), 1, maxScore));
      }
    }
  }

  private void readIfPreloading(IndexView wanted) {
    if (!toPreload.contains(wanted)) {
      return;
    }
    List<Range> ranges =
        toPreload.stream()
            .map(view -> new Range(view, IndexView.START, Long.MAX_VALUE, view.nextPage(1)))
            .toList();
    toPreload.clear();
    List<List<IndexRow>> found = queries.peek(ranges);
    for (int i = 0; i < ranges.size(); i++) {
      Range range = ranges.get(i);
      range.view().read(found.get(i), range.limit(), range.maxScore());
      if (range.view().layout == IndexLayout.RUN_ENTRY) {
        found.get(i).stream().limit(2).forEach(row -> runs.preload(row.member()));
      }
    }
  }

  private IndexView view(Index index) {
    return views.computeIfAbsent(
        index,
        unused ->
            new IndexView(
                IndexLayout.of(index.kind()),
                Names.hash(scope.namespace, index.kind().name(), index.owner(), index.part())));
  }
}
