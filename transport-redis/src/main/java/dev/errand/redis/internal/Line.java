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
 * <p>A keeper thread dials, watches the connection until it breaks or the master changes, and dials
 * again. It alone opens and closes connections. No command is held here: a caller that finds the
 * line down waits in its own thread, and sends its own command, so nothing is sent after the caller
 * has given up.
 *
 * @param <C> the kind of connection
 */
final class Line<C extends StatefulConnection<byte[], byte[]>> implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Line.class);
  private static final Duration SHORTEST_BACKOFF = Duration.ofMillis(50);
  private static final Duration LONGEST_BACKOFF = Duration.ofSeconds(1);
  private static final Duration LOOK_EVERY = Duration.ofSeconds(1);

  private final RedisUrl url;
  private final Locator locator;
  private final int slot;
  private final Use<C> use;
  private final Thread keeper = new Thread(this::keep, "errand-redis-line");
  private final CompletableFuture<@Nullable Void> stopped = new CompletableFuture<>();

  /** The dial that is under way or comes next. */
  private volatile Dial next = new Dial();

  private volatile @Nullable Live<C> live;
  private volatile boolean closed;

  private Line(RedisUrl url, Locator locator, int slot, Use<C> use) {
    this.url = url;
    this.locator = locator;
    this.slot = slot;
    this.use = use;
  }

  /** Begins to dial the master of the slot. */
  static <C extends StatefulConnection<byte[], byte[]>> Line<C> start(
      RedisUrl url, Locator locator, int slot, Use<C> use) {
    Line<C> line = new Line<>(url, locator, slot, use);
    line.keeper.setDaemon(true);
    line.keeper.start();
    return line;
  }

  /**
   * The connection. If there is none, this hastens the next dial and waits for it.
   *
   * @throws BackendException if that dial fails, or the deadline passes
   */
  C connection(Deadline deadline) {
    while (true) {
      Dial dial = next;
      C connection = connectionIfUp();
      if (closed) {
        throw closedFailure(url);
      }
      if (connection != null) {
        return connection;
      }
      dial.wanted.complete(null);
      if (!deadline.awaitEnd(dial.ended)) {
        throw new BackendException(
            "Cannot connect to " + url + ": no answer within " + url.timeout().toMillis() + " ms.");
      }
      BackendException failure = dial.failure;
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

  /** Waits for the keeper to hang up, which it does at once unless it is dialling. */
  void awaitClosed() {
    new Deadline(Duration.ofMillis(200)).awaitEnd(stopped);
  }

  private void keep() {
    Duration backoff = Duration.ZERO;
    while (!closed) {
      Dial dial = next;
      long began = System.nanoTime();
      Live<C> fresh = dial(dial);
      if (fresh != null) {
        watch(fresh);
      }
      if (fresh != null && System.nanoTime() - began > LONGEST_BACKOFF.toNanos()) {
        backoff = Duration.ZERO;
      } else if (!closed) {
        backoff = longer(backoff);
        Deadline wait = new Deadline(backoff);
        wait.pause(SHORTEST_BACKOFF);
        wait.awaitEnd(next.wanted);
      }
    }
    stopped.complete(null);
  }

  private static Duration longer(Duration backoff) {
    Duration doubled = backoff.isZero() ? SHORTEST_BACKOFF : backoff.multipliedBy(2);
    return doubled.compareTo(LONGEST_BACKOFF) < 0 ? doubled : LONGEST_BACKOFF;
  }

  private @Nullable Live<C> dial(Dial dial) {
    try {
      Address master = locator.master(slot);
      Live<C> fresh = new Live<>(master, dialOrDoubt(master), new CompletableFuture<>());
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
      dial.failure =
          e instanceof BackendException known
              ? known
              : Faults.explain("Cannot connect to " + url, e);
      LOG.debug("{}", dial.failure.getMessage());
      return null;
    } finally {
      next = new Dial();
      dial.ended.complete(null);
    }
  }

  private C dialOrDoubt(Address master) {
    try {
      return use.dial(master);
    } catch (BackendException e) {
      locator.changeGuide();
      throw e;
    }
  }

  private void watch(Live<C> watched) {
    try {
      while (!closed && watched.connection().isOpen()) {
        use.tend(watched.connection());
        if (new Deadline(LOOK_EVERY).awaitEnd(watched.ended()) || hasMoved(watched.address())) {
          break;
        }
      }
    } catch (RuntimeException | Error e) {
      LOG.debug("Replacing the connection to {}: {}", watched.address(), e.getMessage());
    } finally {
      watched.ended().complete(null);
      Dialer.hangUp(watched.connection());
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

  /** What a line is for. Both methods run on the keeper, and throw {@link BackendException}. */
  interface Use<C> {
    /** Opens a connection that is ready for callers. */
    C dial(Address master);

    /** Looks after a connection: when it is new, and then each second. To throw replaces it. */
    default void tend(C connection) {}
  }

  private record Live<C>(Address address, C connection, CompletableFuture<@Nullable Void> ended) {}

  private static final class Dial {
    final CompletableFuture<@Nullable Void> wanted = new CompletableFuture<>();
    final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    volatile @Nullable BackendException failure;
  }
}
