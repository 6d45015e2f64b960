package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import dev.errand.admin.HistoryQuery;
import dev.errand.admin.HistorySummary;
import dev.errand.internal.StoredOrder;
import dev.errand.jdbc.internal.HistoryRows.Selection;
import dev.errand.rules.HistoryTally;
import dev.errand.spi.Database;
import dev.errand.spi.ResultStore;
import dev.errand.spi.StoredRun;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The ended runs of a namespace, in the table errand_history. If the database is down at first,
 * each request tries again to connect.
 */
public final class SqlHistory implements ResultStore {
  private static final Logger LOG = LoggerFactory.getLogger(SqlHistory.class);
  private static final int PRUNE_BATCH = 1000;

  private final Connections connections;
  private final boolean migrate;
  private final String namespace;
  private final HistoryRows rows;
  private @Nullable Transactor transactor;
  private boolean closed;

  private SqlHistory(Connections connections, boolean migrate, String namespace) {
    this.connections = connections;
    this.migrate = migrate;
    this.namespace = namespace;
    this.rows = new HistoryRows(namespace);
  }

  /** See {@link Database#openHistory}. */
  public static ResultStore open(Connections connections, boolean migrate, String namespace) {
    SqlHistory history = new SqlHistory(connections, migrate, namespace);
    try {
      history.transactor();
    } catch (BackendException e) {
      if (!SqlErrors.isOutage(e)) {
        throw e;
      }
      LOG.warn("The history waits for its database: {}", e.getMessage());
    }
    return history;
  }

  @Override
  public void save(List<StoredRun> runs) {
    transactor().perform(Transactor.Kind.WRITE, sql -> save(sql, runs));
  }

  @Override
  public Optional<StoredRun> get(String id) {
    if (!Names.isId(id)) {
      return Optional.empty();
    }
    String from = " FROM errand_history WHERE id = ? AND namespace = ?";
    return transactor()
        .run(
            Transactor.Kind.SNAPSHOT,
            sql -> rows.read(sql, new Selection(from, List.of(id, namespace))))
        .stream()
        .findFirst();
  }

  @Override
  public List<StoredRun> list(HistoryQuery query, Position before, int limit) {
    return transactor()
        .run(Transactor.Kind.SNAPSHOT, sql -> rows.read(sql, page(sql, query, before, limit)));
  }

  @Override
  public List<StoredRun> listSome(HistoryQuery query, Position before, int limit) {
    return transactor()
        .run(
            Transactor.Kind.SNAPSHOT,
            sql -> {
              int fitting = rows.countFitting(sql, page(sql, query, before, limit));
              return fitting == 0 ? List.of() : rows.read(sql, page(sql, query, before, fitting));
            });
  }

  @Override
  public void delete(List<String> ids) {
    transactor().perform(Transactor.Kind.WRITE, sql -> delete(sql, ids));
  }

  @Override
  public HistorySummary summarize(HistoryQuery query) {
    return transactor().run(Transactor.Kind.AUTO_COMMIT, sql -> summarize(sql, query));
  }

  @Override
  public boolean prune(long endedBefore) {
    return transactor().run(Transactor.Kind.WRITE, sql -> prune(sql, endedBefore));
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (transactor != null) {
      transactor.close();
    }
  }

  private synchronized Transactor transactor() {
    if (closed) {
      throw new BackendException("The store is closed.");
    }
    if (transactor == null) {
      transactor = Transactor.open(connections, migrate);
    }
    return transactor;
  }

  private void save(Sql sql, List<StoredRun> runs) {
    Map<String, Long> endings = new HashMap<>();
    Map<String, Integer> overflows = lock(sql, runs.stream().map(StoredRun::id).toList(), endings);
    Writes writes = new Writes(namespace);
    rows.write(
        writes,
        runs.stream().filter(run -> run.endedAt() >= endings.getOrDefault(run.id(), 0L)).toList(),
        overflows);
    writes.apply(sql);
  }

  private void delete(Sql sql, List<String> ids) {
    Writes writes = new Writes(namespace);
    lock(sql, ids.stream().filter(Names::isId).toList(), new HashMap<>())
        .forEach((id, overflow) -> rows.delete(writes, id, overflow));
    writes.apply(sql);
  }

  /**
   * Locks the rows that exist, puts the end time of each into {@code endings}, and returns the size
   * of each one's overflow.
   */
  private Map<String, Integer> lock(Sql sql, List<String> ids, Map<String, Long> endings) {
    Map<String, Integer> overflows = new HashMap<>();
    sql.forEachRowIn(
        "SELECT id, ended_at, overflow FROM "
            + sql.dialect.withIndexHint(SqlTable.HISTORY, "")
            + " WHERE id %s"
            + sql.dialect.andEquals("namespace")
            + " FOR UPDATE",
        ids,
        List.of(namespace),
        row -> {
          endings.put(row.getString(1), row.getLong(2));
          overflows.put(row.getString(1), row.getInt(3));
        });
    return overflows;
  }

  private Selection page(Sql sql, HistoryQuery query, Position before, int limit) {
    List<Object> parameters = new ArrayList<>();
    String from =
        select(sql, query, parameters) + " AND ended_at <= ? AND (ended_at < ? OR id < ?)";
    Collections.addAll(
        parameters, before.endedAt(), before.endedAt(), Names.asSortKey(before.id()), limit);
    String order = sql.dialect.indexOrder(index(query) + "_hash DESC", "ended_at DESC, id DESC");
    return new Selection(from + " ORDER BY " + order + " LIMIT ?", parameters);
  }

  private HistorySummary summarize(Sql sql, HistoryQuery query) {
    HistoryTally tally = new HistoryTally();
    List<Object> parameters = new ArrayList<>();
    sql.forEachRow(
        "SELECT state, duration, COUNT(*)"
            + select(sql, query, parameters)
            + " GROUP BY state, duration",
        parameters,
        row ->
            tally.add(
                StoredOrder.STATES.get(row.getInt(1)),
                row.getObject(2, Long.class),
                row.getLong(3)));
    return tally.summary();
  }

  private boolean prune(Sql sql, long endedBefore) {
    Writes writes = new Writes(namespace);
    List<Map.Entry<String, Integer>> old =
        sql.query(
            "SELECT id, overflow FROM %s WHERE all_hash = ? AND ended_at < ? ORDER BY %s LIMIT ?%s"
                .formatted(
                    sql.dialect.withIndexHint(SqlTable.HISTORY, "all"),
                    sql.dialect.indexOrder("all_hash", "ended_at, id"),
                    sql.dialect.locksOnlyUpToLimit() ? " FOR UPDATE SKIP LOCKED" : ""),
            List.of(rows.hash("all", ""), endedBefore, PRUNE_BATCH),
            row -> Map.entry(row.getString(1), row.getInt(2)));
    old.forEach(run -> rows.delete(writes, run.getKey(), run.getValue()));
    writes.apply(sql);
    return old.size() == PRUNE_BATCH;
  }

  /** The FROM and the WHERE of a query. */
  private String select(Sql sql, HistoryQuery query, List<Object> parameters) {
    Map<String, Object> conditions = new LinkedHashMap<>();
    if (index(query).equals("all")) {
      conditions.put("all_hash = ?", rows.hash("all", ""));
    }
    query.key().ifPresent(key -> conditions.put("key_hash = ?", rows.hash("key", key)));
    query.task().ifPresent(task -> conditions.put("task_hash = ?", rows.hash("task", task)));
    query.state().map(rows::stateHash).ifPresent(hash -> conditions.put("state_hash = ?", hash));
    query
        .state()
        .ifPresent(state -> conditions.put("state = ?", StoredOrder.STATES.indexOf(state)));
    query.endedFrom().ifPresent(time -> conditions.put("ended_at >= ?", time.toEpochMilli()));
    query.endedBefore().ifPresent(time -> conditions.put("ended_at < ?", time.toEpochMilli()));
    parameters.addAll(conditions.values());
    return " FROM "
        + sql.dialect.withIndexHint(SqlTable.HISTORY, index(query))
        + " WHERE "
        + String.join(" AND ", conditions.keySet());
  }

  /** The index that is likely to hold the fewest runs that do not match. */
  private String index(HistoryQuery query) {
    if (query.key().isPresent()) {
      return "key";
    }
    if (query.state().map(rows::stateHash).isPresent()) {
      return "state";
    }
    return query.task().isPresent() ? "task" : "all";
  }
}
