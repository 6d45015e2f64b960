package dev.errand.jdbc.internal;

import dev.errand.Disposition;
import dev.errand.rules.Operation;
import dev.errand.rules.RecordCodecs;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.TransactionStore;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Takes calls inside an application's transaction. There it only inserts rows with new ids, which
 * nobody waits for. Every operation first accepts the rows that it finds committed, so to all
 * clients the runs exist from the commit on.
 */
final class Inbox implements TransactionStore {
  private static final int MOST_CALLS = 500;
  private static final long MOST_BYTES = 8 << 20;

  private final Steps steps;
  private final String namespace;

  Inbox(Steps steps) {
    this.steps = steps;
    this.namespace = steps.settings.namespace();
  }

  /** A query for the number of a namespace's newest row, which gives no row if there is none. */
  static String newest(Dialect dialect) {
    return "SELECT seq FROM %s WHERE namespace = ? ORDER BY %s LIMIT 1"
        .formatted(
            dialect.through(SqlTable.INBOX, "order"),
            dialect.orderWithin("namespace DESC", "seq DESC"));
  }

  /** Accepts the first calls up to a number, and says whether others may be left. */
  static boolean accept(Operation operation, Scope scope, long newest) {
    List<Waiting> waiting =
        scope.sql.query(
            "SELECT id, OCTET_LENGTH(content)"
                + scope.from(SqlTable.INBOX, "order")
                + " WHERE namespace = ? AND seq <= ? ORDER BY "
                + scope.sql.dialect.orderWithin("namespace", "seq")
                + " LIMIT ?",
            List.of(scope.namespace, newest, MOST_CALLS),
            row -> new Waiting(row.getString(1), row.getLong(2)));
    List<String> ids = new ArrayList<>();
    for (long bytes = 0; ids.size() < waiting.size() && bytes < MOST_BYTES; ) {
      Waiting next = waiting.get(ids.size());
      ids.add(next.id);
      bytes += next.size;
      scope.writes.delete(SqlTable.INBOX, next.id);
    }
    operation.inbox().accept(read(scope, "", "id", ids));
    return ids.size() < waiting.size() || waiting.size() == MOST_CALLS;
  }

  @Override
  public List<Receipt> submit(Connection transaction, List<NewRun> runs) {
    return steps.transactor.on(
        transaction,
        sql -> {
          long now = steps.now(sql);
          List<Receipt> receipts =
              sql.dialect.readsLock(transaction)
                  ? runs.stream().map(run -> new Receipt(run.id(), Disposition.ACCEPTED)).toList()
                  : preview(new Scope(sql, namespace, Access.PREVIEW), now, runs);
          Writes writes = new Writes(namespace);
          Set<String> queues = new HashSet<>();
          for (NewRun run : runs.subList(0, receipts.size())) {
            writes.insert(
                SqlTable.INBOX,
                run.id(),
                keyHash(run),
                RecordCodecs.writeCall(timedFrom(now, run)));
            queues.add(run.queue());
          }
          writes.apply(sql);
          steps.channel.arriving(sql, queues);
          return receipts;
        });
  }

  @Override
  public Set<String> submitted(Connection transaction, List<String> ids) {
    return steps.transactor.on(
        transaction,
        sql -> {
          Set<String> found = new HashSet<>();
          sql.eachAmong(
              "SELECT id, seq FROM "
                  + sql.dialect.through(SqlTable.INBOX, "")
                  + " WHERE id %s"
                  + sql.dialect.filter("namespace"),
              ids.stream().filter(Names::isId).toList(),
              List.of(namespace),
              row -> found.add(row.getString(1)));
          return found;
        });
  }

  @Override
  public Optional<Receipt> receipt(String id) {
    return steps.apply(Access.READ, (operation, storage) -> operation.inbox().receipt(id));
  }

  /** Applies the rules to what the transaction sees, its own earlier calls with these keys too. */
  private List<Receipt> preview(Scope scope, long now, List<NewRun> runs) {
    Operation operation = new Operation(new SqlStorage(scope), now, steps.settings);
    List<String> keys =
        runs.stream().map(this::keyHash).filter(Objects::nonNull).distinct().toList();
    operation.inbox().accept(read(scope, "key", "key_hash", keys));
    return operation.runs().submit(runs);
  }

  /** The calls with one of these values in a column, in the order of their submission. */
  private static List<NewRun> read(Scope scope, String index, String column, List<String> values) {
    Map<Long, NewRun> calls = new TreeMap<>();
    scope.sql.eachAmong(
        "SELECT seq, content" + scope.from(SqlTable.INBOX, index) + " WHERE " + column + " %s",
        values,
        List.of(),
        row -> calls.put(row.getLong(1), RecordCodecs.readCall(row.getBytes(2))));
    return List.copyOf(calls.values());
  }

  /** A call may wait here until a client comes, which must not put its due time off. */
  private static NewRun timedFrom(long now, NewRun run) {
    NewRun.Timing given = run.timing();
    NewRun.Timing timing =
        new NewRun.Timing(given.at() == 0 ? now : given.at(), given.delay(), given.expiresAfter());
    return new NewRun(
        run.id(),
        run.task(),
        run.queue(),
        run.priority(),
        timing,
        run.key(),
        run.gates(),
        run.options(),
        run.payload(),
        run.dependsOn());
  }

  private @Nullable String keyHash(NewRun run) {
    return run.key() == null ? null : Names.hash(namespace, run.task(), run.key().value());
  }

  private record Waiting(String id, long size) {}
}
