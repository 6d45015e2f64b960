package dev.errand.redis.internal;

import dev.errand.BackendException;
import io.lettuce.core.RedisChannelHandler;
import io.lettuce.core.RedisConnectionStateListener;
import io.lettuce.core.api.StatefulConnection;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps one connection to the master, whichever server that is at the time.
 *
 * <p>A monitor thread connects, watches the connection until it breaks or the master changes, and
 * connects again. Only that thread opens and closes connections. No command is buffered here: a
 * caller that finds the connection down waits in its own thread and sends its own command, so
 * nothing is sent after the caller has given up.
 *
 * @param <C> the kind of connection
 */
final class ManagedConnection<C extends StatefulConnection<byte[], byte[]>>
    implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(ManagedConnection.class);
  private static final Duration MIN_BACKOFF = Duration.ofMillis(50);
  private static final Duration MAX_BACKOFF = Duration.ofSeconds(1);
  private static final Duration CHECK_INTERVAL = Duration.ofSeconds(1);

  private final RedisUrl url;
  private final MasterLocator locator;
  private final int slot;
  private final Connector<C> connector;
  private final Thread monitor = new Thread(this::maintain, "errand-redis-connection");
  private final CompletableFuture<@Nullable Void> stopped = new CompletableFuture<>();

  /** The attempt to connect that is under way or comes next. */
  private volatile ConnectAttempt next = new ConnectAttempt();

  private volatile @Nullable Live<C> live;
  private volatile boolean closed;

  private ManagedConnection(RedisUrl url, MasterLocator locator, int slot, Connector<C> connector) {
    this.url = url;
    this.locator = locator;
    this.slot = slot;
    this.connector = connector;
  }

  /** Starts connecting to the master of the slot. */
  static <C extends StatefulConnection<byte[], byte[]>> ManagedConnection<C> start(
      RedisUrl url, MasterLocator locator, int slot, Connector<C> connector) {
    ManagedConnection<C> managed = new ManagedConnection<>(url, locator, slot, connector);
    managed.monitor.setDaemon(true);
    managed.monitor.start();
    return managed;
  }

  /**
   * Returns the connection. If there is none, cuts the backoff short and waits for the next
   * attempt.
   *
   * @throws BackendException if that attempt fails, or the deadline passes
   */
  C connection(Deadline deadline) {
    while (true) {
      ConnectAttempt attempt = next;
      C connection = connectionIfUp();
      if (closed) {
        throw closedFailure(url);
      }
      if (connection != null) {
        return connection;
      }
      attempt.wanted.complete(null);
      if (!deadline.awaitEnd(attempt.ended)) {
        throw new BackendException(
            "Cannot connect to " + url + ": no answer within " + url.timeout().toMillis() + " ms.");
      }
      BackendException failure = attempt.failure;
      if (failure != null) {
        throw new BackendException(String.valueOf(failure.getMessage()), failure.getCause());
      }
    }
  }

  @Nullable C connectionIfUp() {
    Live<C> now = live;
    return now != null && !now.ended().isDone() && now.connection().isOpen()
        ? now.connection()
        : null;
  }

  /** Replaces the connection, unless that has happened already. */
  @SuppressWarnings("ReferenceEquality")
  void drop(C connection) {
    Live<C> now = live;
    if (now != null && now.connection() == connection) {
      now.ended().complete(null);
    }
  }

  boolean isClosed() {
    return closed;
  }

  static BackendException closedFailure(RedisUrl url) {
    return new BackendException("The connection to " + url + " has been closed.");
  }

  @Override
  public void close() {
    closed = true;
    next.wanted.complete(null);
    next.ended.complete(null);
    Live<C> now = live;
    if (now != null) {
      now.ended().complete(null);
    }
  }

  /**
   * Waits for the monitor thread to close the connection, which it does at once unless it is
   * connecting.
   */
  void awaitClosed() {
    new Deadline(Duration.ofMillis(200)).awaitEnd(stopped);
  }

  private void maintain() {
    Duration backoff = Duration.ZERO;
    while (!closed) {
      ConnectAttempt attempt = next;
      long began = System.nanoTime();
      Live<C> fresh = connect(attempt);
      if (fresh != null) {
        watch(fresh);
      }
      if (fresh != null && System.nanoTime() - began > MAX_BACKOFF.toNanos()) {
        backoff = Duration.ZERO;
      } else if (!closed) {
        backoff = longer(backoff);
        Deadline wait = new Deadline(backoff);
        wait.pause(MIN_BACKOFF);
        wait.awaitEnd(next.wanted);
      }
    }
    stopped.complete(null);
  }

  private static Duration longer(Duration backoff) {
    Duration doubled = backoff.isZero() ? MIN_BACKOFF : backoff.multipliedBy(2);
    return doubled.compareTo(MAX_BACKOFF) < 0 ? doubled : MAX_BACKOFF;
  }

  private @Nullable Live<C> connect(ConnectAttempt attempt) {
    try {
      Address master = locator.master(slot);
      Live<C> fresh = new Live<>(master, connectOrUseNextNode(master), new CompletableFuture<>());
      fresh
          .connection()
          .addListener(
              new RedisConnectionStateListener() {
                @Override
                public void onRedisDisconnected(RedisChannelHandler<?, ?> connection) {
                  fresh.ended().complete(null);
                }
              });
      live = fresh;
      return fresh;
    } catch (RuntimeException | Error e) {
      attempt.failure =
          e instanceof BackendException known
              ? known
              : RedisErrors.explain("Cannot connect to " + url, e);
      LOG.debug("{}", attempt.failure.getMessage());
      return null;
    } finally {
      next = new ConnectAttempt();
      attempt.ended.complete(null);
    }
  }

  private C connectOrUseNextNode(Address master) {
    try {
      return connector.connect(master);
    } catch (BackendException e) {
      locator.useNextNode();
      throw e;
    }
  }

  private void watch(Live<C> watched) {
    try {
      while (!closed && watched.connection().isOpen()) {
        connector.check(watched.connection());
        if (new Deadline(CHECK_INTERVAL).awaitEnd(watched.ended()) || hasMoved(watched.address())) {
          break;
        }
      }
    } catch (RuntimeException | Error e) {
      LOG.debug("Replacing the connection to {}: {}", watched.address(), e.getMessage());
    } finally {
      watched.ended().complete(null);
      ConnectionFactory.closeAndWait(watched.connection());
    }
  }

  /** A demoted master may go on answering, and taking writes that it will lose. */
  private boolean hasMoved(Address from) {
    try {
      Address master = locator.master(slot);
      if (!master.equals(from)) {
        LOG.info("The master of {} has moved from {} to {}.", url, from, master);
        return true;
      }
    } catch (BackendException e) {
      LOG.debug("Staying with {}: {}", from, e.getMessage());
    }
    return false;
  }

  /**
   * Opens and checks one kind of connection. Both methods run on the monitor thread, and throw
   * {@link BackendException}.
   */
  interface Connector<C> {
    /** Opens a connection that is ready for callers. */
    C connect(Address master);

    /**
     * Called when a connection is new, and then each second. If this throws, the connection is
     * replaced.
     */
    default void check(C connection) {}
  }

  private record Live<C>(Address address, C connection, CompletableFuture<@Nullable Void> ended) {}

  private static final class ConnectAttempt {
    final CompletableFuture<@Nullable Void> wanted = new CompletableFuture<>();
    final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    volatile @Nullable BackendException failure;
  }
}
