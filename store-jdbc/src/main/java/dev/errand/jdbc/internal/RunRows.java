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
 * The runs that an operation has read, with their places in the indexes that are columns of their
 * row.
 */
final class RunRows implements Storage.Table<RunRecord> {
  /** Once one run needs a large part, those of the runs after it are read too, up to this size. */
  private static final long READ_AHEAD_BYTES = 4 << 20;

  private final Scope scope;
  private final Storage storage;
  private final Map<String, Row> rows = new LinkedHashMap<>();
  private final Set<String> expected = new HashSet<>();
  private final Map<RunRecord, Row> incomplete = new LinkedHashMap<>();

  RunRows(Scope scope, Storage storage) {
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
      expected.add(id);
    }
  }

  /** Whether one of a run's three places is in the index with this home. */
  boolean isAt(String id, int place, String home) {
    return home.equals(row(id).homes[place]);
  }

  void place(String id, int place, @Nullable String home, long score) {
    Row row = change(id);
    row.homes[place] = home;
    row.scores[place] = score;
  }

  String columns() {
    return "id, home, score, timer, due, news, news_at, content, " + scope.sql.dialect.address();
  }

  /** Takes in a row of {@link #columns}, unless the operation has it already. */
  void absorb(ResultSet found) throws SQLException {
    String id = found.getString(1);
    if (rows.containsKey(id)) {
      return;
    }
    Row row = new Row(id);
    for (int place = 0; place < row.homes.length; place++) {
      row.homes[place] = found.getString(2 + 2 * place);
      row.scores[place] = found.getLong(3 + 2 * place);
    }
    RunRecord run = row.image.read(id, found.getBytes(8));
    row.run = run;
    row.address = found.getString(9);
    rows.put(id, row);
    expected.remove(id);
    run.preloadRelations(storage);
    if (row.image.hasOverflow()) {
      incomplete.put(run, row);
    }
  }

  void loadOverflow(RunRecord run, Set<RunCodec.Part> parts) {
    Row own = incomplete.get(run);
    if (own == null || parts.stream().allMatch(part -> own.image.missing(run, part) == 0)) {
      return;
    }
    List<String> ids = new ArrayList<>();
    List<Consumer<Map<String, byte[]>>> supplies = new ArrayList<>();
    long bytes = 0;
    for (Map.Entry<RunRecord, Row> entry : incomplete.entrySet()) {
      RunCodec image = entry.getValue().image;
      boolean needed = entry.getKey().equals(run);
      for (RunCodec.Part part : parts) {
        int size = image.missing(entry.getKey(), part);
        if (size > 0 && (needed || (!ids.isEmpty() && bytes + size <= READ_AHEAD_BYTES))) {
          String name = partName(entry.getValue(), part);
          ids.addAll(Chunks.ids(name, size));
          supplies.add(found -> image.supply(entry.getKey(), part, Chunks.join(found, name, size)));
          bytes += size;
        }
      }
    }
    Map<String, byte[]> found = scope.records(ids);
    supplies.forEach(supply -> supply.accept(found));
  }

  /**
   * The queues of runs that this operation has kept from other workers, and then left as they were.
   */
  Set<String> queuesHeldUp() {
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
      row.image.delete(overflow);
      scope.writes.delete(SqlTable.RUNS, row.id);
      return;
    }
    @Nullable Object[] values = new Object[2 * row.homes.length + 1];
    for (int place = 0; place < row.homes.length; place++) {
      values[2 * place] = row.homes[place];
      values[2 * place + 1] = row.homes[place] == null ? null : row.scores[place];
    }
    values[values.length - 1] = row.image.write(row.run, overflow);
    if (row.address != null) {
      scope.writes.rewrite(SqlTable.RUNS, row.address, row.id, values);
    } else {
      scope.writes.insert(SqlTable.RUNS, row.id, values);
    }
  }

  private String partName(Row row, RunCodec.Part part) {
    return Names.hash(scope.namespace, part.name(), row.id);
  }

  private Row change(String id) {
    scope.write();
    Row row = row(id);
    row.changed = true;
    return row;
  }

  private Row row(String id) {
    if (!rows.containsKey(id)) {
      expected.add(id);
      List<String> ids = List.copyOf(expected);
      expected.clear();
      scope.sql.eachAmong(
          "SELECT "
              + columns()
              + scope.from(SqlTable.RUNS, "")
              + " WHERE id %s"
              + scope.sql.dialect.filter("namespace")
              + scope.access.locking(),
          ids.stream().filter(Names::isId).toList(),
          List.of(scope.namespace),
          this::absorb);
      ids.forEach(absent -> rows.computeIfAbsent(absent, Row::new));
    }
    return requireNonNull(rows.get(id));
  }

  private static final class Row {
    final String id;
    final RunCodec image = new RunCodec();
    final @Nullable String[] homes = new String[3];
    final long[] scores = new long[3];
    @Nullable RunRecord run;

    /** Null for a row that is not stored. */
    @Nullable String address;

    boolean changed;

    Row(String id) {
      this.id = id;
    }
  }
}
