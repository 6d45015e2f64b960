package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import dev.errand.spi.Topic;
import java.sql.SQLException;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Hints through PostgreSQL's LISTEN and NOTIFY. A pooler in transaction mode drops notifications
 * without an error, so the client pings itself. While a ping is overdue, the subscribers are told
 * that they missed hints, which makes them poll.
 *
 * <p>No transaction that writes has a NOTIFY. Such a transaction holds one lock for the whole
 * server until its commit is flushed and replicated, so all of them would commit one at a time.
 */
final class PostgresNotifications implements HintChannel {
  private static final Logger LOG = LoggerFactory.getLogger(PostgresNotifications.class);
  private static final String NOTIFY =
      "SELECT pg_notify(channel, line) FROM unnest(?, ?) AS lines (channel, line)";
  private static final int POLL_MILLIS = 300;
  private static final long PING_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long PING_TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS);

  private final Transactor transactor;
  private final HintSubscribers subscribers;
  private final LeaseKeeper leases;
  private final CommitWatcher commits;
  private final AtomicBoolean pinging = new AtomicBoolean();
  private final String prefix;
  private final String pingChannel = "errand_" + Names.hash(UUID.randomUUID().toString());
  private final Set<Topic> listening = EnumSet.noneOf(Topic.class);
  private @Nullable Thread thread;
  private volatile boolean closed;

  /** Whether a subscriber's topic has gone without a LISTEN for a time, which it must be told. */
  private boolean mayHaveMissed;

  PostgresNotifications(
      Transactor transactor, String namespace, HintSubscribers subscribers, LeaseKeeper leases) {
    this.leases = leases;
    this.commits = new CommitWatcher(transactor, this::announce);
    this.transactor = transactor;
    this.subscribers = subscribers;
    this.prefix = "errand_" + Names.hash(namespace) + "_";
  }

  @Override
  public void send(Sql sql, Map<Topic, Set<String>> hints) {
    sql.executeAfterCommit(NOTIFY, channelsAndTexts(subscribers.lines(hints)));
  }

  @Override
  public void announceInboxCalls(Sql sql, Set<String> queues) {
    commits.watch(sql, queues);
  }

  @Override
  public void listen() {
    boolean running;
    synchronized (this) {
      if (closed || listening.containsAll(subscribers.topics())) {
        return;
      }
      running = thread != null;
      if (!running) {
        thread = Transactor.daemon("errand-listen", this::run);
        thread.start();
      }
    }
    if (running) {
      ping();
    }
    awaitListening();
  }

  @Override
  public void close() {
    commits.close();
    Thread running;
    synchronized (this) {
      running = closed ? null : thread;
      closed = true;
      notifyAll();
    }
    if (running == null) {
      return;
    }
    try {
      // A ping would wait for a database that is down, so the thread that sends it is not awaited.
      Transactor.daemon("errand-listen-close", this::pingQuietly).start();
      running.join(2L * POLL_MILLIS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void awaitListening() {
    long until = System.nanoTime() + TimeUnit.SECONDS.toNanos(2);
    try {
      while (!closed
          && !listening.containsAll(subscribers.topics())
          && until - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, until - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    mayHaveMissed |= !listening.containsAll(subscribers.topics());
  }

  private void run() {
    while (!closed) {
      try {
        transactor.hold(
            HELD_TIMEOUT_MILLIS,
            sql -> {
              try {
                receive(sql);
              } finally {
                unlisten(sql);
              }
              return true;
            });
      } catch (RuntimeException | Error e) {
        LOG.debug("Listening goes on when the database is back: {}", e.getClass().getName());
        synchronized (this) {
          listening.clear();
          mayHaveMissed = true;
        }
        subscribers.missed(Topic.values());
        LockSupport.parkNanos(PING_TIMEOUT_NANOS);
      }
    }
  }

  private static void unlisten(Sql sql) {
    try {
      sql.execute("UNLISTEN *");
    } catch (Sql.Failed broken) {
      // The error that ended the listening says more, and makes the pool drop the connection.
    }
  }

  private void receive(Sql sql) throws SQLException {
    PGConnection driver = sql.connection.unwrap(PGConnection.class);
    sql.execute("LISTEN \"" + pingChannel + "\"");
    long pingAt = System.nanoTime() - PING_INTERVAL_NANOS;
    boolean pingPending = false;
    while (!closed) {
      listenToNewTopics(sql);
      leases.renewStarved(sql);
      if (System.nanoTime() - pingAt >= PING_INTERVAL_NANOS) {
        // Only a request shows that a connection has died.
        sql.execute("SELECT 1");
        pingInBackground();
        pingAt = System.nanoTime() - (pingPending ? PING_TIMEOUT_NANOS : 0);
        pingPending = true;
      }
      PGNotification[] received = driver.getNotifications(POLL_MILLIS);
      for (PGNotification notification : received == null ? new PGNotification[0] : received) {
        if (notification.getName().equals(pingChannel)) {
          pingPending = false;
        } else {
          subscribers.receive(notification.getParameter());
        }
      }
      if (pingPending && System.nanoTime() - pingAt >= PING_TIMEOUT_NANOS) {
        subscribers.missed(Topic.values());
      }
    }
  }

  private void listenToNewTopics(Sql sql) {
    Set<Topic> added = subscribers.topics();
    synchronized (this) {
      added.removeAll(listening);
    }
    added.forEach(topic -> sql.execute("LISTEN \"" + prefix + topic + "\""));
    boolean missed;
    synchronized (this) {
      listening.addAll(added);
      missed = mayHaveMissed && listening.containsAll(subscribers.topics());
      mayHaveMissed &= !missed;
      notifyAll();
    }
    if (missed) {
      subscribers.missed(Topic.values());
    }
  }

  private void ping() {
    transactor.perform(
        Transactor.Kind.AUTO_COMMIT, sql -> sql.execute("SELECT pg_notify(?, '')", pingChannel));
  }

  /** The ping needs a second connection, and the listener must not wait for the pool. */
  private void pingInBackground() {
    if (pinging.compareAndSet(false, true)) {
      Transactor.daemon(
              "errand-ping",
              () -> {
                try {
                  pingQuietly();
                } finally {
                  pinging.set(false);
                }
              })
          .start();
    }
  }

  private void pingQuietly() {
    try {
      ping();
    } catch (BackendException e) {
      LOG.debug("A ping was not sent: {}", e.getMessage());
    }
  }

  private void announce(Sql sql, Set<String> queues) {
    sql.execute(NOTIFY, channelsAndTexts(HintSubscribers.lines("application", Topic.WORK, queues)));
  }

  private Object[] channelsAndTexts(List<HintSubscribers.HintLine> lines) {
    return new Object[] {
      Postgres.texts(lines.stream().map(line -> prefix + line.topic()).toList()),
      Postgres.texts(lines.stream().map(HintSubscribers.HintLine::text).toList())
    };
  }
}
