package dev.errand.jdbc.internal;

import com.zaxxer.hikari.HikariDataSource;
import dev.errand.BackendException;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.function.Function;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;

/**
 * Runs work in transactions on borrowed connections, retries it where that is safe, and restores
 * each connection's settings before returning it.
 */
final class Transactor implements AutoCloseable {
  /** How long to wait for data from the server, unless the caller sets a shorter timeout. */
  static final int NETWORK_TIMEOUT_MILLIS = 30_000;

  private static final long RETRY_TIMEOUT_NANOS =
      TimeUnit.SECONDS.toNanos(Dialect.LOCK_WAIT_SECONDS);

  final Dialect dialect;
  private final Connections connections;
  private final DataSource source;
  private final AtomicBoolean closed = new AtomicBoolean();

  /** The callers for which a connection is being borrowed. */
  private final Set<Thread> waitingForPool = ConcurrentHashMap.newKeySet();

  /** Whether work goes to the {@link #privateThreads}. */
  private volatile boolean avoidsCallersThread;

  /**
   * Threads that nobody interrupts (see {@link Dialect#isDamagedByInterrupts}), and that are in no
   * transaction of the application's.
   */
  private final ExecutorService privateThreads =
      Executors.newCachedThreadPool(action -> daemon("errand-sql", action));

  private Transactor(Connections connections, DataSource source, Dialect dialect) {
    this.connections = connections;
    this.source = source;
    this.dialect = dialect;
    this.avoidsCallersThread = dialect.isDamagedByInterrupts();
  }

  /** Connects, and checks the schema. */
  static Transactor open(Connections connections, boolean migrate) {
    DataSource source = connections.acquire();
    try {
      Transactor transactor;
      try (Connection connection = source.getConnection()) {
        Dialect dialect = Dialect.of(connection.getMetaData());
        dialect.inspect(connection);
        transactor = new Transactor(connections, source, dialect);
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
    Thread thread = new Thread(null, action, name, 0, false);
    thread.setDaemon(true);
    return thread;
  }

  /**
   * Runs the work, and runs it again after a conflict, or after a connection that was lost before
   * the commit. A connection that is lost during the commit is an error, since the work may have
   * taken effect.
   */
  <T> T run(Kind kind, Function<Sql, T> work) {
    return run(kind, NETWORK_TIMEOUT_MILLIS, work);
  }

  /** As {@link #run(Kind, Function)}, with this network timeout. */
  <T> T run(Kind kind, int timeoutMillis, Function<Sql, T> work) {
    checkOpen();
    Request<T> request = new Request<>(Thread.currentThread(), kind, timeoutMillis, work);
    if (avoidsCallersThread) {
      return runOnPrivateThread(request);
    }
    // A pool refuses a thread that is interrupted, as that of a cancelled handler is.
    boolean interrupted = Thread.interrupted();
    try {
      return retrying(request);
    } catch (MayBeCallersTransaction e) {
      avoidsCallersThread = true;
      return runOnPrivateThread(request);
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Whether the thread is held up by the pool, and not by the database. */
  boolean isWaitingForPool(Thread caller) {
    return waitingForPool.contains(caller);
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
      Dialect.Undo undo = dialect.adapt(connection);
      try {
        return work.apply(new Sql(connection, dialect));
      } finally {
        quietly(undo);
      }
    } catch (Sql.Failed e) {
      throw connections.errors.translate(e.error);
    } catch (SQLException e) {
      throw connections.errors.translate(e);
    }
  }

  /**
   * Lends the calling thread one connection in auto-commit mode, for as long as the work lasts.
   *
   * @throws BackendException if the connection fails; nothing is tried again
   */
  void hold(int timeoutMillis, Sql.Work<?> work) {
    try {
      new Try(null, Kind.AUTO_COMMIT, timeoutMillis).run(work);
    } catch (SQLException e) {
      throw connections.errors.translate(e);
    }
  }

  /** Whether the pool is known to have more than one connection, so that one can be held. */
  boolean canSpareConnection() {
    HikariDataSource pool = Connections.hikari(source);
    if (pool != null) {
      return pool.getMaximumPoolSize() > 1;
    }
    // Other pools do not say, so this tries to borrow two at once.
    try (Connection unused = source.getConnection()) {
      Future<Boolean> second =
          privateThreads.submit(
              () -> {
                source.getConnection().close();
                return true;
              });
      return second.get(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    } catch (SQLException | ExecutionException | TimeoutException | RejectedExecutionException e) {
      return false;
    }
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

  private <T> T runOnPrivateThread(Request<T> request) {
    try {
      return CompletableFuture.supplyAsync(() -> retrying(request), privateThreads).join();
    } catch (CompletionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : e;
    } catch (RejectedExecutionException e) {
      throw new BackendException("The store is closed.", e);
    }
  }

  private <T> T retrying(Request<T> request) {
    long start = System.nanoTime();
    for (int tries = 1; ; tries++) {
      Try attempt = new Try(request.caller, request.kind, request.timeoutMillis);
      try {
        return attempt.run(request.work::apply);
      } catch (SQLException e) {
        boolean lostBeforeCommit =
            tries <= 2
                && (SqlErrors.isReadOnly(e)
                    || (attempt.changedNothing && SqlErrors.isConnectionLost(e)));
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

  private record Request<T>(Thread caller, Kind kind, int timeoutMillis, Function<Sql, T> work) {}

  /**
   * The connection was not in auto-commit mode. Either the pool is set up so, or it lent the
   * transaction that the calling thread is in, as Spring's TransactionAwareDataSourceProxy does.
   */
  private static final class MayBeCallersTransaction extends RuntimeException {
    private static final long serialVersionUID = 1L;

    MayBeCallersTransaction() {
      super(null, null, false, false);
    }
  }

  /** One try of the work, on one connection. */
  private final class Try {
    /** The thread that asked for the work, unless that is one of Errand's own. */
    private final @Nullable Thread caller;

    private final Kind kind;
    private final int timeoutMillis;

    /**
     * What to do at the end, the latest first: roll back unless committed, restore the settings,
     * and close.
     */
    private final Deque<Dialect.Undo> undo = new ArrayDeque<>();

    /** Whether the try got a connection, and did not begin to commit a change. */
    boolean changedNothing;

    Try(@Nullable Thread caller, Kind kind, int timeoutMillis) {
      this.caller = caller;
      this.kind = kind;
      this.timeoutMillis = timeoutMillis;
    }

    <T> T run(Sql.Work<T> work) throws SQLException {
      Connection connection = borrow();
      undo.push(connection::close);
      changedNothing = true;
      try {
        Sql sql = prepare(connection);
        T result = work.apply(sql);
        if (kind != Kind.AUTO_COMMIT) {
          changedNothing = kind == Kind.SNAPSHOT;
          sql.commit();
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

    private Connection borrow() throws SQLException {
      if (caller == null) {
        return source.getConnection();
      }
      waitingForPool.add(caller);
      try {
        return source.getConnection();
      } finally {
        waitingForPool.remove(caller);
      }
    }

    private SQLException failed(Connection connection, SQLException error) {
      // What made one connection silent or read-only has usually done the same to the whole pool.
      boolean othersToo = SqlErrors.isSilence(error) || SqlErrors.isReadOnly(error);
      if (othersToo || SqlErrors.isConnectionLost(error)) {
        Dialect.Undo close = undo.removeLast();
        undo.addLast(() -> Connections.discard(source, connection, othersToo));
        undo.addLast(close);
      }
      return error;
    }

    private Sql prepare(Connection connection) throws SQLException {
      boolean autoCommit = connection.getAutoCommit();
      if (!autoCommit
          && Thread.currentThread().equals(caller)
          && !(source instanceof HikariDataSource)) {
        throw new MayBeCallersTransaction();
      }
      Sql sql = new Sql(connection, dialect);
      undo.push(dialect.adapt(connection));
      int timeout = connection.getNetworkTimeout();
      if (timeout == 0 || (timeoutMillis < timeout && timeoutMillis < NETWORK_TIMEOUT_MILLIS)) {
        connection.setNetworkTimeout(Runnable::run, timeoutMillis);
        undo.push(() -> connection.setNetworkTimeout(Runnable::run, timeout));
      }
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
    } catch (SQLException
        | RuntimeException e) { // Only a broken connection fails here, and its pool will drop it.
    }
  }
}
