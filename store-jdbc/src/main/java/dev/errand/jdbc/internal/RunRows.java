package dev.errand.jdbc.internal;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Text;
import dev.errand.rules.RunCodec;
import dev.errand.rules.RunRecord;
import dev.errand.rules.Storage;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The rows of errand_runs that an operation has read or made. A row has the run, and its three
 * index slots (see {@link IndexLayout}).
 */
final class RunRows implements Storage.Table<RunRecord> {
  /** When one run's overflow is read, that of the runs after it is read too, up to this size. */
  private static final long READ_AHEAD_BYTES = 4 << 20;

  private final OperationScope scope;
  private final Storage storage;
  private final Map<String, Row> rows = new LinkedHashMap<>();
  private final Set<String> toPreload = new HashSet<>();

  /** The runs that have overflow, which is read only when the rules need it. */
  private final Map<RunRecord, Row> incomplete = new LinkedHashMap<>();

  RunRows(OperationScope scope, Storage storage) {
    this.scope = scope;
    this.storage = storage;
  }

  @Override
  public @Nullable RunRecord get(String id) {
    return row(id).run;
  }

  @Override
  public void put(String id, RunRecord run) {
    if (!Names.isId(id)) {
      throw new IllegalArgumentException(
          "The id " + Text.quote(id) + " is not one that Errand made.");
    }
    change(id).run = run;
  }

  @Override
  public void remove(String id) {
    change(id).run = null;
  }

  @Override
  public List<String> names() {
    throw new UnsupportedOperationException("Runs are found through indexes.");
  }

  @Override
  public void preload(String id) {
    if (!rows.containsKey(id)) {
      toPreload.add(id);
    }
  }

  /** Whether a slot of the run's row holds this index. */
  boolean isInIndex(String id, int slot, String indexId) {
    return indexId.equals(row(id).indexIds[slot]);
  }

  void setSlot(String id, int slot, @Nullable String indexId, long score) {
    Row row = change(id);
    row.indexIds[slot] = indexId;
    row.scores[slot] = score;
  }

  String columns() {
    return "id, home, score, timer, due, news, news_at, content, " + scope.sql.dialect.rowLocator();
  }

  /** Keeps a row of {@link #columns}, unless the operation has that run already. */
  void load(ResultSet found) throws SQLException {
    String id = found.getString(1);
    if (rows.containsKey(id)) {
      return;
    }
    Row row = new Row(id);
    for (int slot = 0; slot < row.indexIds.length; slot++) {
      row.indexIds[slot] = found.getString(2 + 2 * slot);
      row.scores[slot] = found.getLong(3 + 2 * slot);
    }
    RunRecord run = row.codec.read(id, found.getBytes(8));
    row.run = run;
    row.locator = found.getString(9);
    rows.put(id, row);
    toPreload.remove(id);
    run.preloadRelations(storage);
    if (row.codec.hasOverflow()) {
      incomplete.put(run, row);
    }
  }

  void loadOverflow(RunRecord run, Set<RunCodec.Part> parts) {
    Row own = incomplete.get(run);
    if (own == null || parts.stream().allMatch(part -> own.codec.missing(run, part) == 0)) {
      return;
    }
    List<String> ids = new ArrayList<>();
    List<Consumer<Map<String, byte[]>>> supplies = new ArrayList<>();
    long bytes = 0;
    for (Map.Entry<RunRecord, Row> entry : incomplete.entrySet()) {
      RunCodec codec = entry.getValue().codec;
      boolean needed = entry.getKey().equals(run);
      for (RunCodec.Part part : parts) {
        int size = codec.missing(entry.getKey(), part);
        if (size > 0 && (needed || (!ids.isEmpty() && bytes + size <= READ_AHEAD_BYTES))) {
          String name = partName(entry.getValue(), part);
          ids.addAll(Chunks.ids(name, size));
          supplies.add(found -> codec.supply(entry.getKey(), part, Chunks.join(found, name, size)));
          bytes += size;
        }
      }
    }
    Map<String, byte[]> found = scope.records(ids);
    supplies.forEach(supply -> supply.accept(found));
  }

  /**
   * The queues of the runs that this operation locked and left unchanged. Other workers may have
   * skipped those runs, so they need a hint to look again.
   */
  Set<String> queuesOfUntouchedLocks() {
    Set<String> queues = new HashSet<>();
    for (Row row : rows.values()) {
      if (!row.changed && row.run != null && scope.access.locks()) {
        row.run.pendingQueue().ifPresent(queues::add);
      }
    }
    return queues;
  }

  void flush() {
    for (Row row : rows.values()) {
      if (row.changed) {
        flush(row);
      }
    }
  }

  private void flush(Row row) {
    RunCodec.Overflow overflow =
        (part, oldSize, value) -> Chunks.replace(scope.writes, partName(row, part), oldSize, value);
    if (row.run == null) {
      row.codec.delete(overflow);
      scope.writes.delete(SqlTable.RUNS, row.id);
      return;
    }
    @Nullable Object[] values = new Object[2 * row.indexIds.length + 1];
    for (int slot = 0; slot < row.indexIds.length; slot++) {
      values[2 * slot] = row.indexIds[slot];
      values[2 * slot + 1] = row.indexIds[slot] == null ? null : row.scores[slot];
    }
    values[values.length - 1] = row.codec.write(row.run, overflow);
    if (row.locator != null) {
      scope.writes.updateLocked(SqlTable.RUNS, row.locator, row.id, values);
    } else {
      scope.writes.insert(SqlTable.RUNS, row.id, values);
    }
  }

  private String partName(Row row, RunCodec.Part part) {
    return Names.hash(scope.namespace, part.name(), row.id);
  }

  private Row change(String id) {
    scope.requireWritable();
    Row row = row(id);
    row.changed = true;
    return row;
  }

  private Row row(String id) {
    if (!rows.containsKey(id)) {
      toPreload.add(id);
      List<String> ids = List.copyOf(toPreload);
      toPreload.clear();
      scope.sql.forEachRowIn(
          "SELECT "
              + columns()
              + scope.from(SqlTable.RUNS, "")
              + " WHERE id %s"
              + scope.sql.dialect.andEquals("namespace")
              + scope.access.lockClause(),
          ids.stream().filter(Names::isId).toList(),
          List.of(scope.namespace),
          this::load);
      ids.forEach(absent -> rows.computeIfAbsent(absent, Row::new));
    }
    return requireNonNull(rows.get(id));
  }

  private static final class Row {
    final String id;
    final RunCodec codec = new RunCodec();
    final @Nullable String[] indexIds = new String[3];
    final long[] scores = new long[3];
    @Nullable RunRecord run;

    /** See {@link Dialect#rowLocator}. Null for a row that is not stored yet. */
    @Nullable String locator;

    boolean changed;

    Row(String id) {
      this.id = id;
    }
  }
}
