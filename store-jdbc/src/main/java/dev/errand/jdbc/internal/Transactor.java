package dev.errand.jdbc.internal;

import dev.errand.BackendException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;

/**
 * Runs work in transactions on borrowed connections, retries it where that is safe, and restores
 * each connection's settings before returning it.
 */
final class Transactor implements AutoCloseable {
  private static final int NETWORK_TIMEOUT_MILLIS = 30_000;
  private static final long RETRY_TIMEOUT_NANOS =
      TimeUnit.SECONDS.toNanos(Dialect.LOCK_WAIT_SECONDS);

  final Dialect dialect;
  private final Connections connections;
  private final DataSource source;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** Threads that nobody interrupts. See {@link Dialect#isDamagedByInterrupts}. */
  private final ExecutorService privateThreads =
      Executors.newCachedThreadPool(action -> daemon("errand-sql", action));

  private Transactor(Connections connections, DataSource source, Dialect dialect) {
    this.connections = connections;
    this.source = source;
    this.dialect = dialect;
  }

  /** Connects, and checks the schema. */
  static Transactor open(Connections connections, boolean migrate) {
    DataSource source = connections.acquire();
    try {
      Transactor transactor;
      try (Connection connection = source.getConnection()) {
        transactor = new Transactor(connections, source, Dialect.of(connection.getMetaData()));
      } catch (SQLException e) {
        throw connections.errors.translate(e);
      }
      Schema.prepare(transactor, migrate);
      return transactor;
    } catch (RuntimeException e) {
      connections.release();
      throw e;
    }
  }

  static Thread daemon(String name, Runnable action) {
    Thread thread = new Thread(action, name);
    thread.setDaemon(true);
    return thread;
  }

  /**
   * Runs the work, and runs it again after a conflict, or after a connection that was lost before
   * the commit. A connection that is lost during the commit is an error, since the work may have
   * taken effect.
   */
  <T> T run(Kind kind, Function<Sql, T> work) {
    checkOpen();
    if (dialect.isDamagedByInterrupts()) {
      try {
        return CompletableFuture.supplyAsync(() -> retrying(kind, work), privateThreads).join();
      } catch (CompletionException e) {
        throw e.getCause() instanceof RuntimeException cause ? cause : e;
      } catch (RejectedExecutionException e) {
        throw new BackendException("The store is closed.", e);
      }
    }
    // A pool refuses a thread that is interrupted, as that of a cancelled handler is.
    boolean interrupted = Thread.interrupted();
    try {
      return retrying(kind, work);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** As {@link #run}, for work with no result. */
  void perform(Kind kind, Consumer<Sql> work) {
    run(
        kind,
        sql -> {
          work.accept(sql);
          return kind;
        });
  }

  /** Runs work once on the application's connection, and neither commits nor rolls back. */
  <T> T runOnCallersConnection(Connection connection, Sql.Work<T> work) {
    checkOpen();
    try {
      return work.apply(new Sql(connection, dialect));
    } catch (Sql.Failed e) {
      throw connections.errors.translate(e.error);
    } catch (SQLException e) {
      throw connections.errors.translate(e);
    }
  }

  /** A connection that the caller keeps for long, and closes. */
  Connection borrow() throws SQLException {
    return source.getConnection();
  }

  @Override
  public void close() {
    if (closed.compareAndSet(false, true)) {
      privateThreads.shutdown();
      connections.release();
    }
  }

  private void checkOpen() {
    if (closed.get()) {
      throw new BackendException("The store is closed.");
    }
  }

  private <T> T retrying(Kind kind, Function<Sql, T> work) {
    long start = System.nanoTime();
    for (int tries = 1; ; tries++) {
      Try attempt = new Try(kind);
      try {
        return attempt.run(work);
      } catch (SQLException e) {
        boolean lostBeforeCommit =
            tries <= 2 && attempt.changedNothing && SqlErrors.isConnectionLost(e);
        if (!(lostBeforeCommit || SqlErrors.isConflict(e))
            || System.nanoTime() - start > RETRY_TIMEOUT_NANOS) {
          throw connections.errors.translate(e);
        }
        long maxBackoff = TimeUnit.MILLISECONDS.toNanos(1L << Math.min(tries, 7));
        LockSupport.parkNanos(ThreadLocalRandom.current().nextLong(maxBackoff));
      }
    }
  }

  /** What the work needs of its connection. */
  enum Kind {
    /** Each statement commits by itself, and is safe to repeat. */
    AUTO_COMMIT,
    /** One transaction that only reads, and sees one state. */
    SNAPSHOT,
    /** One transaction that writes. */
    WRITE
  }

  /** One try of the work, on one connection. */
  private final class Try {
    private final Kind kind;

    /**
     * What to do at the end, the latest first: roll back unless committed, restore the settings,
     * and close.
     */
    private final Deque<Dialect.Undo> undo = new ArrayDeque<>();

    /** Whether the try got a connection, and did not begin to commit a change. */
    boolean changedNothing;

    Try(Kind kind) {
      this.kind = kind;
    }

    <T> T run(Function<Sql, T> work) throws SQLException {
      Connection connection = source.getConnection();
      undo.push(connection::close);
      changedNothing = true;
      try {
        Sql sql = prepare(connection);
        T result = work.apply(sql);
        if (kind != Kind.AUTO_COMMIT) {
          changedNothing = kind == Kind.SNAPSHOT;
          connection.commit();
          undo.pop();
        }
        if (kind == Kind.WRITE) {
          dialect.awaitDurable(sql);
        }
        return result;
      } catch (Sql.Failed e) {
        throw failed(connection, e.error);
      } catch (SQLException e) {
        throw failed(connection, e);
      } finally {
        undo.forEach(Transactor::quietly);
      }
    }

    private SQLException failed(Connection connection, SQLException error) {
      if (SqlErrors.isConnectionLost(error)) {
        undo.addLast(() -> Connections.discard(source, connection));
      }
      return error;
    }

    private Sql prepare(Connection connection) throws SQLException {
      Sql sql = new Sql(connection, dialect);
      int timeout = connection.getNetworkTimeout();
      if (timeout == 0) {
        connection.setNetworkTimeout(Runnable::run, NETWORK_TIMEOUT_MILLIS);
        undo.push(() -> connection.setNetworkTimeout(Runnable::run, 0));
      }
      boolean autoCommit = connection.getAutoCommit();
      if (autoCommit != (kind == Kind.AUTO_COMMIT)) {
        connection.setAutoCommit(!autoCommit);
        undo.push(() -> connection.setAutoCommit(autoCommit));
      }
      if (kind != Kind.AUTO_COMMIT) {
        undo.push(connection::rollback);
        Dialect.Undo settings = dialect.begin(sql, kind == Kind.SNAPSHOT);
        Dialect.Undo rollback = undo.pop();
        undo.push(settings);
        undo.push(rollback);
      }
      return sql;
    }
  }

  private static void quietly(Dialect.Undo undo) {
    try {
      undo.run();
    } catch (SQLException | Sql.Failed e) {
      // Only a broken connection fails here, and its pool will drop it.
    }
  }
}
