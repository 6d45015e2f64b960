package dev.errand.core.internal.engine;

import dev.errand.BackendException;
import dev.errand.RunState;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.platform.Threads;
import dev.errand.spi.EndingStore;
import dev.errand.spi.ResultStore;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Copies ended runs from the store to the history, and prunes the history. The store records each
 * ending until it has been copied, so an outage of the history delays the copy and loses no ending.
 */
public final class HistoryArchiver implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HistoryArchiver.class);
  private static final int BATCH_SIZE = 1000;
  private static final long RESERVATION_MILLIS = 10_000;
  private static final long POLL_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long PRUNE_INTERVAL_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final long CATCH_UP_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final TaskStore store;
  private final RunReader runs;
  private final Supplier<ResultStore> source;
  private final long retention;
  private final ReentrantLock copying = new ReentrantLock();
  private final AtomicReference<@Nullable Thread> running = new AtomicReference<>();

  /** Endings taken from the store and not yet saved. Guarded by {@link #copying}. */
  private List<EndingStore.Batch> reserved = List.of();

  private @Nullable ResultStore results;
  private volatile boolean closing;
  private boolean closed;

  /** Opens the history when it is first needed. */
  public HistoryArchiver(TaskStore store, Supplier<ResultStore> source, long retention) {
    this.store = store;
    this.runs = new RunReader(store);
    this.source = source;
    this.retention = retention;
  }

  /** Returns the history, connecting to it on first use. */
  public synchronized ResultStore results() {
    if (closed) {
      throw Engine.closedError();
    }
    results = results == null ? source.get() : results;
    return results;
  }

  /** Starts the thread that copies until close. A client calls this when it starts a worker. */
  public void start() {
    Thread started = Threads.daemons("errand-history").newThread(this::run);
    if (running.compareAndSet(null, started)) {
      started.start();
    }
  }

  /** Copies the runs that have ended so far, for at most 2 seconds. */
  public void catchUp() {
    long until = System.nanoTime() + CATCH_UP_TIMEOUT_NANOS;
    try {
      boolean more = true;
      while (more && copying.tryLock(until - System.nanoTime(), TimeUnit.NANOSECONDS)) {
        try {
          more = copy() && System.nanoTime() - until < 0;
        } finally {
          copying.unlock();
        }
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    } catch (BackendException e) {
      LOG.debug("The history is behind: {}", e.getMessage());
    }
  }

  @Override
  public void close() {
    closing = true;
    Thread started = running.get();
    if (started != null) {
      LockSupport.unpark(started);
      try {
        started.join(TimeUnit.NANOSECONDS.toMillis(2 * CATCH_UP_TIMEOUT_NANOS));
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
      }
    }
    synchronized (this) {
      closed = true;
      if (results != null) {
        results.close();
      }
    }
  }

  private void run() {
    long pruneAt = System.nanoTime();
    boolean failing = false;
    while (!closing) {
      boolean more = false;
      try {
        more = copyWithLock();
        if (System.nanoTime() - pruneAt >= 0) {
          boolean moreToPrune = results().prune(store.now() - retention);
          pruneAt = System.nanoTime() + (moreToPrune ? 0 : PRUNE_INTERVAL_NANOS);
          more |= moreToPrune;
        }
        if (failing) {
          LOG.info("The history is catching up.");
        }
        failing = false;
      } catch (RuntimeException | Error e) {
        if (!failing && !closing) {
          LOG.warn("The history falls behind, while runs go on: {}", e.getMessage());
        }
        failing = true;
      }
      if (!more && !closing) {
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
    if (!failing) {
      catchUp();
    }
  }

  private boolean copyWithLock() {
    copying.lock();
    try {
      return copy();
    } finally {
      copying.unlock();
    }
  }

  /**
   * Copies one batch, and returns whether more may be waiting. A batch that could not be saved is
   * retried first.
   */
  private boolean copy() {
    ResultStore history = results();
    boolean retried = !reserved.isEmpty();
    reserved = retried ? reserved : store.endings().take(BATCH_SIZE, RESERVATION_MILLIS);
    List<String> all = reserved.stream().flatMap(batch -> batch.ids().stream()).toList();
    runs.batches(all.stream().distinct().toList(), RunReader.EVERYTHING)
        .forEach(batch -> save(history, batch));
    if (!reserved.isEmpty()) {
      store.endings().remove(reserved);
    }
    reserved = List.of();
    return retried || all.size() >= BATCH_SIZE;
  }

  private void save(ResultStore history, List<StoredRun> batch) {
    history.save(batch.stream().filter(run -> run.state().isEnded()).toList());
    // A purge between the read and the save found nothing to delete in the history.
    List<String> failed =
        batch.stream().filter(run -> run.state() == RunState.FAILED).map(StoredRun::id).toList();
    Set<String> purged = new HashSet<>(failed);
    runs.stream(failed, RunReader.HEADER).forEach(run -> purged.remove(run.id()));
    if (!purged.isEmpty()) {
      history.delete(List.copyOf(purged));
    }
  }
}
