package dev.errand.memory.internal;

import dev.errand.admin.HistoryQuery;
import dev.errand.admin.HistorySummary;
import dev.errand.rules.HistoryTally;
import dev.errand.rules.Storage;
import dev.errand.spi.ResultStore;
import dev.errand.spi.StoredRun;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;

/**
 * The latest ended runs of a namespace. The oldest are evicted before their retention ends, so that
 * the heap stays bounded.
 */
final class MemoryHistory implements ResultStore {
  private static final int MAX_RUNS = 10_000;
  private static final long MAX_BYTES = 32 << 20;

  private final Map<String, StoredRun> byId = new HashMap<>();
  private final NavigableMap<Storage.Entry, StoredRun> inOrder = new TreeMap<>();
  private long bytes;

  @Override
  public synchronized void save(List<StoredRun> runs) {
    for (StoredRun run : runs) {
      StoredRun stored = byId.get(run.id());
      if (stored != null && stored.endedAt() > run.endedAt()) {
        continue;
      }
      if (stored != null) {
        remove(stored);
      }
      byId.put(run.id(), run);
      inOrder.put(sortKey(run), run);
      bytes += run.size();
    }
    while (byId.size() > MAX_RUNS || bytes > MAX_BYTES) {
      remove(inOrder.firstEntry().getValue());
    }
  }

  @Override
  public synchronized Optional<StoredRun> get(String id) {
    return Optional.ofNullable(byId.get(id));
  }

  @Override
  public synchronized List<StoredRun> list(HistoryQuery query, Position before, int limit) {
    return inOrder
        .headMap(new Storage.Entry(before.endedAt(), before.id()), false)
        .descendingMap()
        .values()
        .stream()
        .filter(run -> matches(query, run))
        .limit(limit)
        .toList();
  }

  /** The runs are in the heap already, so there is no need to bound the bytes. */
  @Override
  public List<StoredRun> listSome(HistoryQuery query, Position before, int limit) {
    return list(query, before, limit);
  }

  @Override
  public HistorySummary summarize(HistoryQuery query) {
    HistoryTally tally = new HistoryTally();
    list(query, Position.END, MAX_RUNS)
        .forEach(run -> tally.add(run.state(), HistoryTally.duration(run), 1));
    return tally.summary();
  }

  @Override
  public synchronized boolean prune(long endedBefore) {
    List.copyOf(inOrder.headMap(new Storage.Entry(endedBefore, "")).values()).forEach(this::remove);
    return false;
  }

  @Override
  public synchronized void delete(List<String> ids) {
    ids.stream().map(byId::get).filter(Objects::nonNull).forEach(this::remove);
  }

  /** Does nothing: other clients share the history, and it holds no resources. */
  @Override
  public void close() {}

  private void remove(StoredRun run) {
    byId.remove(run.id());
    inOrder.remove(sortKey(run));
    bytes -= run.size();
  }

  private static boolean matches(HistoryQuery query, StoredRun run) {
    Instant ended = Instant.ofEpochMilli(run.endedAt());
    return query.task().map(run.task()::equals).orElse(true)
        && query.state().map(run.state()::equals).orElse(true)
        && query.key().map(key -> key.equals(run.key())).orElse(true)
        && query.endedFrom().map(from -> !ended.isBefore(from)).orElse(true)
        && query.endedBefore().map(ended::isBefore).orElse(true);
  }

  private static Storage.Entry sortKey(StoredRun run) {
    return new Storage.Entry(run.endedAt(), run.id());
  }
}
