package dev.errand.jdbc.internal;

import dev.errand.rules.Operation;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.Topic;
import java.time.InstantSource;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Runs each operation of the rules in a transaction, and passes on its hints. */
final class Steps {
  final Transactor transactor;
  final StoreSettings settings;
  final Listeners listeners = new Listeners();
  final HintChannel channel;
  private final String opening;

  Steps(Transactor transactor, StoreSettings settings) {
    this.transactor = transactor;
    this.settings = settings;
    this.channel = transactor.dialect.channel(transactor, settings.namespace(), listeners);
    this.opening =
        "SELECT %s, (%s), (%s)"
            .formatted(
                transactor.dialect.clock(), Schema.READ_VERSION, Inbox.newest(transactor.dialect));
  }

  /**
   * Applies a rule after all calls that applications have committed.
   *
   * @param access what to try with; an operation that needs more starts again with the namespace's
   *     lock
   */
  <T> T apply(Access access, Rule<T> rule) {
    return apply(access, Integer.MAX_VALUE, rule);
  }

  /** As {@link #apply(Access, Rule)}, for a caller that can wait for only so many batches. */
  <T> T apply(Access access, int inboxBatches, Rule<T> rule) {
    Access needed = access;
    boolean afterInbox = inboxBatches == 0;
    while (true) {
      try {
        return attempt(needed, afterInbox, rule);
      } catch (Access.Denied denied) {
        needed = Access.NAMESPACE;
      } catch (InboxWaits waits) {
        afterInbox = true;
        boolean more = true;
        for (int left = inboxBatches; more && left > 0; left--) {
          more =
              attempt(
                  Access.NAMESPACE,
                  true,
                  (operation, storage) -> Inbox.accept(operation, storage.scope, waits.newest));
        }
        if (more) {
          listeners.missed(Topic.WORK);
        }
      }
    }
  }

  long now(Sql sql) {
    return settings
        .clock()
        .map(InstantSource::millis)
        .orElseGet(() -> sql.number("SELECT " + sql.dialect.clock()));
  }

  private <T> T attempt(Access access, boolean afterInbox, Rule<T> rule) {
    Done<T> done =
        transactor.run(
            access == Access.READ ? Transactor.Kind.SNAPSHOT : Transactor.Kind.CHANGE,
            sql ->
                operation(
                    new SqlStorage(new Scope(sql, settings.namespace(), access)),
                    afterInbox,
                    rule));
    if (!done.hints.isEmpty()) {
      listeners.hinted(done.hints);
      channel.committed();
    }
    return done.result;
  }

  private <T> Done<T> operation(SqlStorage storage, boolean afterInbox, Rule<T> rule) {
    Sql sql = storage.scope.sql;
    if (storage.scope.access == Access.NAMESPACE) {
      storage.lockNamespace();
    }
    Opening found =
        sql.query(
                opening,
                List.of(settings.namespace()),
                row -> new Opening(row.getLong(1), row.getLong(2), row.getLong(3)))
            .get(0);
    Schema.check(found.version);
    if (found.inbox > 0 && !afterInbox) {
      throw new InboxWaits(found.inbox);
    }
    Operation operation =
        new Operation(
            storage, settings.clock().map(InstantSource::millis).orElse(found.now), settings);
    T result = rule.apply(operation, storage);
    Map<Topic, Set<String>> hints = operation.finish();
    for (String queue : storage.queuesHeldUp()) {
      hints.computeIfAbsent(Topic.WORK, unused -> new HashSet<>()).add(queue);
    }
    storage.flush();
    if (!hints.isEmpty()) {
      channel.send(sql, hints);
    }
    return new Done<>(result, hints);
  }

  /** It may be applied several times, and takes effect once. */
  @FunctionalInterface
  interface Rule<T> {
    T apply(Operation operation, SqlStorage storage);
  }

  private record Opening(long now, long version, long inbox) {}

  private record Done<T>(T result, Map<Topic, Set<String>> hints) {}

  private static final class InboxWaits extends RuntimeException {
    private static final long serialVersionUID = 1L;

    final long newest;

    InboxWaits(long newest) {
      super(null, null, false, false);
      this.newest = newest;
    }
  }
}
