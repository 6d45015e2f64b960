package dev.errand.jdbc.internal;

import dev.errand.rules.Operation;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.Topic;
import java.sql.Connection;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * Runs each operation of the rules in a transaction, and delivers its hints after the commit. An
 * operation starts with the least access that may be enough, and starts again if it needs more or
 * if the inbox has calls. So a rule must have no effect outside its storage.
 */
final class OperationRunner {
  final Transactor transactor;
  final StoreSettings settings;
  final HintSubscribers subscribers = new HintSubscribers();
  final HintChannel channel;
  final LeaseKeeper leases;
  private final String preambleQuery;

  OperationRunner(Transactor transactor, StoreSettings settings) {
    this.transactor = transactor;
    this.settings = settings;
    this.leases = new LeaseKeeper(transactor, settings);
    this.channel =
        transactor.dialect.hintChannel(transactor, settings.namespace(), subscribers, leases);
    this.preambleQuery =
        "SELECT %s, (%s), (%s)"
            .formatted(
                transactor.dialect.clock(),
                Schema.READ_VERSION,
                Inbox.newestSeqQuery(transactor.dialect));
  }

  /**
   * Applies a rule, after accepting all calls that applications have committed to the inbox.
   *
   * @param access what to try with; an operation that needs more starts again with the namespace's
   *     lock
   */
  <T> T apply(Access access, Rule<T> rule) {
    return apply(
        access, new Bounds(Integer.MAX_VALUE, List.of(), Transactor.NETWORK_TIMEOUT_MILLIS), rule);
  }

  /**
   * As {@link #apply(Access, Rule)}, for a rule whose answer depends only on the calls with these
   * ids. First accepts one batch of the inbox and those calls, or nothing if the rule is a read
   * with no ids.
   */
  <T> T applyToRuns(Access access, List<String> ids, Rule<T> rule) {
    int batches = access == Access.READ && ids.isEmpty() ? 0 : 1;
    return apply(access, new Bounds(batches, ids, Transactor.NETWORK_TIMEOUT_MILLIS), rule);
  }

  <T> T apply(Access access, Bounds bounds, Rule<T> rule) {
    Access needed = access;
    boolean inboxAccepted = bounds.inboxBatches == 0;
    while (true) {
      try {
        return transact(needed, inboxAccepted, bounds, rule);
      } catch (Access.Denied denied) {
        needed = Access.NAMESPACE;
      } catch (InboxNotEmpty inbox) {
        inboxAccepted = true;
        if (acceptInbox(inbox.newest, bounds.inboxBatches, bounds)) {
          acceptCalls(bounds);
          subscribers.missed(Topic.WORK);
        }
      }
    }
  }

  /**
   * Applies a rule to what the application's transaction sees. It takes no lock, and stores
   * nothing.
   */
  <T> T preview(Connection transaction, Function<Operation, T> rule) {
    return transactor.runOnCallersConnection(
        transaction,
        sql -> {
          SqlStorage storage =
              new SqlStorage(new OperationScope(sql, settings.namespace(), Access.PREVIEW));
          return rule.apply(new Operation(storage, now(sql), settings));
        });
  }

  long now(Sql sql) {
    return settings
        .clock()
        .map(InstantSource::millis)
        .orElseGet(() -> sql.queryLong("SELECT " + sql.dialect.clock()));
  }

  /** Accepts batches of calls up to a sequence number, and returns whether more may be left. */
  private boolean acceptInbox(long newest, int batches, Bounds bounds) {
    boolean more = true;
    for (int left = batches; more && left > 0; left--) {
      more =
          transact(
              Access.NAMESPACE,
              true,
              bounds,
              (operation, storage) -> Inbox.accept(operation, storage.scope, newest));
    }
    return more;
  }

  private void acceptCalls(Bounds bounds) {
    if (!bounds.calls.isEmpty()) {
      long newest =
          transact(
              Access.NAMESPACE,
              true,
              bounds,
              (operation, storage) ->
                  Inbox.acceptOutOfTurn(operation, storage.scope, bounds.calls));
      acceptInbox(newest, newest == 0 ? 0 : Integer.MAX_VALUE, bounds);
    }
  }

  private <T> T transact(Access access, boolean inboxAccepted, Bounds bounds, Rule<T> rule) {
    Committed<T> committed =
        transactor.run(
            access == Access.READ ? Transactor.Kind.SNAPSHOT : Transactor.Kind.WRITE,
            bounds.timeoutMillis,
            sql ->
                execute(
                    new SqlStorage(new OperationScope(sql, settings.namespace(), access)),
                    inboxAccepted,
                    rule));
    if (!committed.hints.isEmpty()) {
      subscribers.hinted(committed.hints);
      channel.committed();
    }
    return committed.result;
  }

  private <T> Committed<T> execute(SqlStorage storage, boolean inboxAccepted, Rule<T> rule) {
    Sql sql = storage.scope.sql;
    if (storage.scope.access == Access.NAMESPACE) {
      storage.lockNamespace();
    }
    Preamble found =
        sql.query(
                preambleQuery,
                List.of(settings.namespace()),
                row -> new Preamble(row.getLong(1), row.getLong(2), row.getLong(3)))
            .get(0);
    Schema.check(found.version);
    if (found.inbox > 0 && !inboxAccepted) {
      throw new InboxNotEmpty(found.inbox);
    }
    Operation operation =
        new Operation(
            storage, settings.clock().map(InstantSource::millis).orElse(found.now), settings);
    T result = rule.apply(operation, storage);
    Map<Topic, Set<String>> hints = operation.finish();
    for (String queue : storage.queuesOfUntouchedLocks()) {
      hints.computeIfAbsent(Topic.WORK, unused -> new HashSet<>()).add(queue);
    }
    storage.flush();
    if (!hints.isEmpty()) {
      channel.send(sql, hints);
    }
    return new Committed<>(result, hints);
  }

  /**
   * Limits on how long an operation may keep its caller waiting.
   *
   * @param inboxBatches how many batches of the inbox to accept first
   * @param calls the ids of calls to accept first, wherever they are in the inbox
   * @param timeoutMillis the network timeout: how long to wait for data from the server
   */
  record Bounds(int inboxBatches, List<String> calls, int timeoutMillis) {}

  /** The body of an operation. It may be applied several times, of which one commits. */
  @FunctionalInterface
  interface Rule<T> {
    T apply(Operation operation, SqlStorage storage);
  }

  /**
   * What every operation reads first: the time, the schema's version, and the inbox's highest
   * sequence number or 0.
   */
  private record Preamble(long now, long version, long inbox) {}

  private record Committed<T>(T result, Map<Topic, Set<String>> hints) {}

  /** Aborts an operation, so that the inbox is accepted first. */
  private static final class InboxNotEmpty extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final long newest;

    InboxNotEmpty(long newest) {
      super(null, null, false, false);
      this.newest = newest;
    }
  }
}
