package dev.errand.jdbc.internal;

import dev.errand.rules.Operation;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.Topic;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Runs each operation of the rules in a transaction, and delivers its hints after the commit. An
 * operation starts with the least access that may do, and starts again if it needs more or if the
 * inbox has calls. So a rule must have no effect outside its storage.
 */
final class OperationRunner {
  final Transactor transactor;
  final StoreSettings settings;
  final HintSubscribers subscribers = new HintSubscribers();
  final HintChannel channel;
  private final String preambleQuery;

  OperationRunner(Transactor transactor, StoreSettings settings) {
    this.transactor = transactor;
    this.settings = settings;
    this.channel = transactor.dialect.hintChannel(transactor, settings.namespace(), subscribers);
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
    return apply(access, Integer.MAX_VALUE, rule);
  }

  /**
   * As {@link #apply(Access, Rule)}, but first accepts at most {@code inboxBatches} batches of the
   * inbox, for a caller that cannot wait long.
   */
  <T> T apply(Access access, int inboxBatches, Rule<T> rule) {
    Access needed = access;
    boolean inboxAccepted = inboxBatches == 0;
    while (true) {
      try {
        return transact(needed, inboxAccepted, rule);
      } catch (Access.Denied denied) {
        needed = Access.NAMESPACE;
      } catch (InboxNotEmpty inbox) {
        inboxAccepted = true;
        boolean more = true;
        for (int left = inboxBatches; more && left > 0; left--) {
          more =
              transact(
                  Access.NAMESPACE,
                  true,
                  (operation, storage) -> Inbox.accept(operation, storage.scope, inbox.newest));
        }
        if (more) {
          subscribers.missed(Topic.WORK);
        }
      }
    }
  }

  long now(Sql sql) {
    return settings
        .clock()
        .map(InstantSource::millis)
        .orElseGet(() -> sql.queryLong("SELECT " + sql.dialect.clock()));
  }

  private <T> T transact(Access access, boolean inboxAccepted, Rule<T> rule) {
    Committed<T> committed =
        transactor.run(
            access == Access.READ ? Transactor.Kind.SNAPSHOT : Transactor.Kind.WRITE,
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
