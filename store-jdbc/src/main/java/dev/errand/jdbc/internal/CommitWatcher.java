package dev.errand.jdbc.internal;

import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Wakes workers once an application's transaction on PostgreSQL has committed its calls. Errand is
 * not told of that commit, so a thread asks the server how the transaction has ended. If this
 * process dies first, workers find the calls at their next heartbeat.
 */
final class CommitWatcher implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(CommitWatcher.class);
  private static final long MIN_PAUSE_NANOS = 2_000_000;
  private static final long MAX_PAUSE_NANOS = 100_000_000;

  private final Transactor transactor;
  private final BiConsumer<Sql, Set<String>> announce;

  /** The queues of each open transaction's calls, by its id. */
  private final Map<Long, Set<String>> open = new HashMap<>();

  private @Nullable Thread thread;
  private long pause = MIN_PAUSE_NANOS;
  private volatile boolean closed;

  CommitWatcher(Transactor transactor, BiConsumer<Sql, Set<String>> announce) {
    this.transactor = transactor;
    this.announce = announce;
  }

  /** Call it on the application's connection. */
  void watch(Sql sql, Set<String> queues) {
    long transaction = sql.queryLong("SELECT txid_current()");
    synchronized (this) {
      open.computeIfAbsent(transaction, unused -> new HashSet<>()).addAll(queues);
      if (thread == null) {
        thread = Transactor.daemon("errand-commits", this::run);
        thread.start();
      } else if (pause > MIN_PAUSE_NANOS) {
        LockSupport.unpark(thread);
      }
      pause = MIN_PAUSE_NANOS;
    }
  }

  /**
   * Checks the open transactions once more, for a program that commits and then closes its client.
   */
  @Override
  public void close() {
    closed = true;
    Thread running;
    synchronized (this) {
      running = thread;
    }
    try {
      if (running != null) {
        LockSupport.unpark(running);
        running.join(500);
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    boolean last = false;
    for (long nanos = nextPause(false); nanos > 0; nanos = nextPause(last)) {
      LockSupport.parkNanos(nanos);
      last = closed;
      try {
        transactor.perform(Transactor.Kind.AUTO_COMMIT, this::announceCommitted);
      } catch (RuntimeException | Error e) {
        LOG.debug("Workers find the calls at their next heartbeat: {}", e.getMessage());
        synchronized (this) {
          open.clear();
        }
      }
    }
  }

  /** The pauses grow while transactions stay open. 0 ends the thread. */
  private synchronized long nextPause(boolean last) {
    if (open.isEmpty() || last) {
      thread = null;
      return 0;
    }
    long next = pause;
    pause = Math.min(MAX_PAUSE_NANOS, pause * 5 / 4);
    return next;
  }

  private void announceCommitted(Sql sql) {
    Long[] ids;
    synchronized (this) {
      ids = open.keySet().toArray(Long[]::new);
    }
    Set<String> queues = new HashSet<>();
    sql.forEachRow(
        // While a commit waits for a standby, its status is committed but its rows are not yet
        // visible.
        "SELECT id, txid_status(id) FROM unnest(?) AS ids (id) WHERE txid_visible_in_snapshot(id, txid_current_snapshot())",
        List.of(new Sql.ArrayParameter("int8", ids)),
        row -> {
          Set<String> its = forget(row.getLong(1));
          queues.addAll("aborted".equals(row.getString(2)) ? Set.of() : its);
        });
    if (!queues.isEmpty()) {
      announce.accept(sql, queues);
    }
  }

  private synchronized Set<String> forget(long transaction) {
    return Objects.requireNonNullElse(open.remove(transaction), Set.of());
  }
}
