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
 * Takes calls inside an application's transaction. That transaction only inserts rows with new ids
 * into errand_inbox, so no other waits for its locks. Every operation first accepts the committed
 * rows, so for all clients the runs exist from the commit on.
 */
final class Inbox implements TransactionStore {
  private static final int MAX_CALLS = 500;
  private static final long MAX_BYTES = 8 << 20;

  private final OperationRunner operations;
  private final String namespace;

  Inbox(OperationRunner operations) {
    this.operations = operations;
    this.namespace = operations.settings.namespace();
  }

  /**
   * A query for the highest sequence number in a namespace's inbox. It gives no row if the inbox is
   * empty.
   */
  static String newestSeqQuery(Dialect dialect) {
    return "SELECT seq FROM %s WHERE namespace = ? ORDER BY %s LIMIT 1"
        .formatted(
            dialect.withIndexHint(SqlTable.INBOX, "order"),
            dialect.indexOrder("namespace DESC", "seq DESC"));
  }

  /**
   * Turns the oldest batch of calls up to the sequence number {@code newest} into runs, and returns
   * whether more may be left.
   */
  static boolean accept(Operation operation, OperationScope scope, long newest) {
    List<PendingCall> waiting =
        scope.sql.query(
            "SELECT id, OCTET_LENGTH(content)"
                + scope.from(SqlTable.INBOX, "order")
                + " WHERE namespace = ? AND seq <= ? ORDER BY "
                + scope.sql.dialect.indexOrder("namespace", "seq")
                + " LIMIT ?",
            List.of(scope.namespace, newest, MAX_CALLS),
            row -> new PendingCall(row.getString(1), row.getLong(2)));
    List<String> ids = new ArrayList<>();
    for (long bytes = 0; ids.size() < waiting.size() && bytes < MAX_BYTES; ) {
      PendingCall next = waiting.get(ids.size());
      ids.add(next.id);
      bytes += next.size;
      scope.writes.delete(SqlTable.INBOX, next.id);
    }
    operation.inbox().accept(read(scope, "", "id", ids));
    return ids.size() < waiting.size() || waiting.size() == MAX_CALLS;
  }

  @Override
  public List<Receipt> submit(Connection transaction, List<NewRun> runs) {
    return operations.transactor.runOnCallersConnection(
        transaction,
        sql -> {
          long now = operations.now(sql);
          List<Receipt> receipts =
              sql.dialect.readsLock(transaction)
                  ? runs.stream().map(run -> new Receipt(run.id(), Disposition.ACCEPTED)).toList()
                  : preview(new OperationScope(sql, namespace, Access.PREVIEW), now, runs);
          Writes writes = new Writes(namespace);
          Set<String> queues = new HashSet<>();
          for (NewRun run : runs.subList(0, receipts.size())) {
            writes.insert(
                SqlTable.INBOX,
                run.id(),
                keyHash(run),
                RecordCodecs.writeCall(withDueTimeFrom(now, run)));
            queues.add(run.queue());
          }
          writes.apply(sql);
          operations.channel.announceInboxCalls(sql, queues);
          return receipts;
        });
  }

  @Override
  public Set<String> submitted(Connection transaction, List<String> ids) {
    return operations.transactor.runOnCallersConnection(
        transaction,
        sql -> {
          Set<String> found = new HashSet<>();
          sql.forEachRowIn(
              "SELECT id, seq FROM "
                  + sql.dialect.withIndexHint(SqlTable.INBOX, "")
                  + " WHERE id %s"
                  + sql.dialect.andEquals("namespace"),
              ids.stream().filter(Names::isId).toList(),
              List.of(namespace),
              row -> found.add(row.getString(1)));
          return found;
        });
  }

  @Override
  public Optional<Receipt> receipt(String id) {
    return operations.apply(Access.READ, (operation, storage) -> operation.inbox().receipt(id));
  }

  /**
   * Predicts the receipts, by applying the rules to what the transaction sees. That includes its
   * own earlier calls with the same keys.
   */
  private List<Receipt> preview(OperationScope scope, long now, List<NewRun> runs) {
    Operation operation = new Operation(new SqlStorage(scope), now, operations.settings);
    List<String> keys =
        runs.stream().map(this::keyHash).filter(Objects::nonNull).distinct().toList();
    operation.inbox().accept(read(scope, "key", "key_hash", keys));
    return operation.runs().submit(runs);
  }

  /** The calls with one of these values in a column, in the order of their submission. */
  private static List<NewRun> read(
      OperationScope scope, String index, String column, List<String> values) {
    Map<Long, NewRun> calls = new TreeMap<>();
    scope.sql.forEachRowIn(
        "SELECT seq, content" + scope.from(SqlTable.INBOX, index) + " WHERE " + column + " %s",
        values,
        List.of(),
        row -> calls.put(row.getLong(1), RecordCodecs.readCall(row.getBytes(2))));
    return List.copyOf(calls.values());
  }

  /**
   * Counts a delay from now. A call may wait in the inbox until a client connects, which must not
   * postpone it.
   */
  private static NewRun withDueTimeFrom(long now, NewRun run) {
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

  private record PendingCall(String id, long size) {}
}
