package dev.errand.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.BackendException;
import dev.errand.Disposition;
import dev.errand.rules.Operation;
import dev.errand.rules.RecordCodecs;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.TaskStore;
import dev.errand.spi.TransactionStore;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Takes calls inside an application's transaction. That transaction only inserts rows with new ids
 * into errand_inbox, so no other waits for its locks. An operation first accepts the committed rows
 * that its answer depends on, so for all clients the runs exist from the commit on.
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
            "SELECT id, OCTET_LENGTH(content), seq"
                + scope.from(SqlTable.INBOX, "order")
                + " WHERE namespace = ? AND seq <= ? ORDER BY "
                + scope.sql.dialect.indexOrder("namespace", "seq")
                + " LIMIT ?",
            List.of(scope.namespace, newest, MAX_CALLS),
            row -> new PendingCall(row.getString(1), row.getLong(2), row.getLong(3)));
    List<String> ids = new ArrayList<>();
    for (long bytes = 0; ids.size() < waiting.size() && bytes < MAX_BYTES; ) {
      PendingCall next = waiting.get(ids.size());
      ids.add(next.id);
      bytes += next.size;
    }
    accept(operation, scope, read(scope, "", "id", ids));
    return ids.size() < waiting.size() || waiting.size() == MAX_CALLS;
  }

  /**
   * Accepts those of these calls that concern no other run, ahead of the calls before them.
   *
   * @return the sequence number up to which the inbox must be accepted for the rest, or 0
   */
  static long acceptOutOfTurn(Operation operation, OperationScope scope, List<String> ids) {
    List<PendingCall> pending = new ArrayList<>();
    scope.sql.forEachRowIn(
        "SELECT id, OCTET_LENGTH(content), seq"
            + scope.from(SqlTable.INBOX, "")
            + " WHERE id %s"
            + scope.sql.dialect.andEquals("namespace"),
        ids.stream().filter(Names::isId).toList(),
        List.of(scope.namespace),
        row -> pending.add(new PendingCall(row.getString(1), row.getLong(2), row.getLong(3))));
    if (pending.stream().mapToLong(PendingCall::size).sum() <= MAX_BYTES) {
      List<Row> rows = read(scope, "", "id", pending.stream().map(PendingCall::id).toList());
      if (rows.stream().allMatch(row -> row.call().map(SqlStore::isPlain).orElse(true))) {
        accept(operation, scope, rows);
        return 0;
      }
    }
    return pending.stream().mapToLong(PendingCall::seq).max().orElse(0);
  }

  /**
   * A row that cannot be read becomes a dead letter, since it would otherwise block all later rows.
   */
  private static void accept(Operation operation, OperationScope scope, List<Row> rows) {
    List<NewRun> calls = new ArrayList<>();
    for (Row row : rows) {
      scope.writes.delete(SqlTable.INBOX, row.id);
      row.call()
          .ifPresentOrElse(calls::add, () -> operation.inbox().reject(row.runId(), row.content));
    }
    operation.inbox().accept(calls);
  }

  @Override
  public Optional<TaskStore> view(Connection transaction) {
    boolean locks =
        operations.transactor.runOnCallersConnection(
            transaction, sql -> sql.dialect.readsLock(transaction));
    return locks ? Optional.empty() : Optional.of(new TransactionView(operations, transaction));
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
    return operations.applyToRuns(
        Access.READ, List.of(id), (operation, storage) -> operation.inbox().receipt(id));
  }

  /**
   * Predicts the receipts, by applying the rules to what the transaction sees. That includes its
   * own earlier calls with the same keys.
   */
  private List<Receipt> preview(OperationScope scope, long now, List<NewRun> runs) {
    Operation operation = new Operation(new SqlStorage(scope), now, operations.settings);
    List<String> keys =
        runs.stream().map(this::keyHash).filter(Objects::nonNull).distinct().toList();
    operation
        .inbox()
        .accept(
            read(scope, "key", "key_hash", keys).stream()
                .flatMap(row -> row.call().stream())
                .toList());
    return operation.runs().submit(runs);
  }

  /** The calls with one of these values in a column, in the order of their submission. */
  private static List<Row> read(
      OperationScope scope, String index, String column, List<String> values) {
    Map<Long, Row> calls = new TreeMap<>();
    scope.sql.forEachRowIn(
        "SELECT seq, id, content" + scope.from(SqlTable.INBOX, index) + " WHERE " + column + " %s",
        values,
        List.of(),
        row -> calls.put(row.getLong(1), new Row(row.getString(2), row.getBytes(3))));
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

  private record PendingCall(String id, long size, long seq) {}

  private record Row(String id, byte[] content) {
    /** Empty if the row is damaged, or was not written by Errand. */
    Optional<NewRun> call() {
      try {
        return Optional.of(RecordCodecs.readCall(content))
            .filter(call -> call.id().equals(id) && Names.isId(id));
      } catch (BackendException damaged) {
        return Optional.empty();
      }
    }

    /** The row's id, or an id derived from it if it is not a valid run id. */
    String runId() {
      return Names.isId(id)
          ? id
          : HexFormat.of().withUpperCase().formatHex(Names.hash(id).getBytes(UTF_8), 0, 13);
    }
  }
}
