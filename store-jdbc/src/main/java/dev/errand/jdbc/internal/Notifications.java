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
 * Hints through PostgreSQL's LISTEN and NOTIFY. A pooler in transaction mode swallows them without
 * an error, so the client pings itself. While a ping stays unheard, it has its listeners poll.
 */
final class Notifications implements HintChannel {
  private static final Logger LOG = LoggerFactory.getLogger(Notifications.class);
  private static final int POLL_MILLIS = 300;
  private static final long PING_NANOS = TimeUnit.SECONDS.toNanos(5);
  private static final long DEAF_NANOS = TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS);

  private final Transactor transactor;
  private final Listeners listeners;
  private final String prefix;
  private final String pings = "errand_" + Names.hash(UUID.randomUUID().toString());
  private final Set<Topic> listening = EnumSet.noneOf(Topic.class);
  private @Nullable Thread thread;
  private volatile boolean closed;

  /** Whether a listener has gone on without being listened for. */
  private boolean gap;

  Notifications(Transactor transactor, String namespace, Listeners listeners) {
    this.transactor = transactor;
    this.listeners = listeners;
    this.prefix = "errand_" + Names.hash(namespace) + "_";
  }

  @Override
  public void send(Sql sql, Map<Topic, Set<String>> hints) {
    publish(sql, listeners.lines(hints));
  }

  @Override
  public void arriving(Sql sql, Set<String> queues) {
    publish(sql, Listeners.lines("application", Topic.WORK, queues));
  }

  @Override
  public void listen() {
    boolean running;
    synchronized (this) {
      if (closed || listening.containsAll(listeners.topics())) {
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
          && !listening.containsAll(listeners.topics())
          && until - System.nanoTime() > 0) {
        TimeUnit.NANOSECONDS.timedWait(this, until - System.nanoTime());
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    gap |= !listening.containsAll(listeners.topics());
  }

  private void run() {
    while (!closed) {
      try (Connection connection = transactor.borrow()) {
        boolean autoCommit = connection.getAutoCommit();
        connection.setAutoCommit(true);
        connection.setNetworkTimeout(
            Runnable::run, (int) TimeUnit.NANOSECONDS.toMillis(PING_NANOS));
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
          gap = true;
        }
        listeners.missed(Topic.values());
        LockSupport.parkNanos(DEAF_NANOS);
      }
    }
  }

  private void receive(Sql sql) throws SQLException {
    PGConnection driver = sql.connection.unwrap(PGConnection.class);
    sql.execute("LISTEN \"" + pings + "\"");
    long pingAt = System.nanoTime() - PING_NANOS;
    boolean unheard = false;
    while (!closed) {
      follow(sql);
      if (System.nanoTime() - pingAt >= PING_NANOS) {
        // Only a request shows that a connection has died.
        sql.execute("SELECT 1");
        ping();
        pingAt = System.nanoTime() - (unheard ? DEAF_NANOS : 0);
        unheard = true;
      }
      PGNotification[] received = driver.getNotifications(POLL_MILLIS);
      for (PGNotification notification : received == null ? new PGNotification[0] : received) {
        if (notification.getName().equals(pings)) {
          unheard = false;
        } else {
          listeners.heard(notification.getParameter());
        }
      }
      if (unheard && System.nanoTime() - pingAt >= DEAF_NANOS) {
        listeners.missed(Topic.values());
      }
    }
  }

  private void follow(Sql sql) {
    Set<Topic> added = listeners.topics();
    synchronized (this) {
      added.removeAll(listening);
    }
    added.forEach(topic -> sql.execute("LISTEN \"" + prefix + topic + "\""));
    boolean missed;
    synchronized (this) {
      listening.addAll(added);
      missed = gap && listening.containsAll(listeners.topics());
      gap &= !missed;
      notifyAll();
    }
    if (missed) {
      listeners.missed(Topic.values());
    }
  }

  private void ping() {
    transactor.perform(
        Transactor.Kind.STATEMENTS, sql -> sql.execute("SELECT pg_notify(?, '')", pings));
  }

  private void pingQuietly() {
    try {
      ping();
    } catch (BackendException e) {
      LOG.debug("The listener ends at its next poll: {}", e.getMessage());
    }
  }

  private void publish(Sql sql, List<Listeners.Line> lines) {
    sql.execute(
        "SELECT pg_notify(channel, line) FROM unnest(?, ?) AS lines (channel, line)",
        Postgres.texts(lines.stream().map(line -> prefix + line.topic()).toList()),
        Postgres.texts(lines.stream().map(Listeners.Line::text).toList()));
  }
}
