package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import dev.errand.spi.Topic;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.TimeUnit;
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
 */
final class PostgresNotifications implements HintChannel {
  private static final Logger LOG = LoggerFactory.getLogger(PostgresNotifications.class);
  private static final int POLL_MILLIS = 300;
  private static final long PING_INTERVAL_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long PING_TIMEOUT_NANOS = TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS);

  private final Transactor transactor;
  private final HintSubscribers subscribers;
  private final String prefix;
  private final String pingChannel = "errand_" + Names.hash(UUID.randomUUID().toString());
  private final Set<Topic> listening = EnumSet.noneOf(Topic.class);
  private @Nullable Thread thread;
  private volatile boolean closed;

  /** Whether a subscriber's topic has gone without a LISTEN for a time, which it must be told. */
  private boolean mayHaveMissed;

  PostgresNotifications(Transactor transactor, String namespace, HintSubscribers subscribers) {
    this.transactor = transactor;
    this.subscribers = subscribers;
    this.prefix = "errand_" + Names.hash(namespace) + "_";
  }

  @Override
  public void send(Sql sql, Map<Topic, Set<String>> hints) {
    publish(sql, subscribers.lines(hints));
  }

  @Override
  public void announceInboxCalls(Sql sql, Set<String> queues) {
    publish(sql, HintSubscribers.lines("application", Topic.WORK, queues));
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
      try (Connection connection = transactor.borrow()) {
        boolean autoCommit = connection.getAutoCommit();
        connection.setAutoCommit(true);
        connection.setNetworkTimeout(
            Runnable::run, (int) TimeUnit.NANOSECONDS.toMillis(PING_INTERVAL_NANOS));
        Sql sql = new Sql(connection, transactor.dialect);
        try {
          receive(sql);
        } finally {
          // On a broken connection this fails too, which tells the pool to drop it.
          sql.execute("UNLISTEN *");
          connection.setNetworkTimeout(Runnable::run, 0);
          connection.setAutoCommit(autoCommit);
        }
      } catch (SQLException | RuntimeException | Error e) {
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

  private void receive(Sql sql) throws SQLException {
    PGConnection driver = sql.connection.unwrap(PGConnection.class);
    sql.execute("LISTEN \"" + pingChannel + "\"");
    long pingAt = System.nanoTime() - PING_INTERVAL_NANOS;
    boolean pingPending = false;
    while (!closed) {
      listenToNewTopics(sql);
      if (System.nanoTime() - pingAt >= PING_INTERVAL_NANOS) {
        // Only a request shows that a connection has died.
        sql.execute("SELECT 1");
        ping();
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

  private void pingQuietly() {
    try {
      ping();
    } catch (BackendException e) {
      LOG.debug("The listener ends at its next poll: {}", e.getMessage());
    }
  }

  private void publish(Sql sql, List<HintSubscribers.HintLine> lines) {
    sql.execute(
        "SELECT pg_notify(channel, line) FROM unnest(?, ?) AS lines (channel, line)",
        Postgres.texts(lines.stream().map(line -> prefix + line.topic()).toList()),
        Postgres.texts(lines.stream().map(HintSubscribers.HintLine::text).toList()));
  }
}
