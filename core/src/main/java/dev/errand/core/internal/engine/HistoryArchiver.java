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
 * Copies ended runs from the store to the history, and prunes that. The store notes each ending
 * until it has been copied, so an outage of the history only makes it late.
 */
public final class HistoryArchiver implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HistoryArchiver.class);
  private static final int RUNS_AT_ONCE = 1000;
  private static final long TAKEN_MILLIS = 10_000;
  private static final long PAUSE_NANOS = TimeUnit.SECONDS.toNanos(1);
  private static final long PRUNE_NANOS = TimeUnit.MINUTES.toNanos(1);
  private static final long CATCH_UP_NANOS = TimeUnit.SECONDS.toNanos(2);

  private final TaskStore store;
  private final RunReader runs;
  private final Supplier<ResultStore> source;
  private final long retention;
  private final ReentrantLock copying = new ReentrantLock();
  private final AtomicReference<@Nullable Thread> running = new AtomicReference<>();
  private List<EndingStore.Batch> taken = List.of();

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

  /** The history, which this connects to if it has not yet. */
  public synchronized ResultStore results() {
    if (closed) {
      throw Engine.closedError();
    }
    results = results == null ? source.get() : results;
    return results;
  }

  /** Keeps copying until it is closed. A client that has had a worker does. */
  public void start() {
    Thread started = Threads.daemons("errand-history").newThread(this::run);
    if (running.compareAndSet(null, started)) {
      started.start();
    }
  }

  /** Copies what has ended so far, for as long as a caller can wait. */
  public void catchUp() {
    long until = System.nanoTime() + CATCH_UP_NANOS;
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
        started.join(TimeUnit.NANOSECONDS.toMillis(2 * CATCH_UP_NANOS));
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
        more = copyAlone();
        if (System.nanoTime() - pruneAt >= 0) {
          boolean left = results().prune(store.now() - retention);
          pruneAt = System.nanoTime() + (left ? 0 : PRUNE_NANOS);
          more |= left;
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
        LockSupport.parkNanos(PAUSE_NANOS);
      }
    }
    if (!failing) {
      catchUp();
    }
  }

  private boolean copyAlone() {
    copying.lock();
    try {
      return copy();
    } finally {
      copying.unlock();
    }
  }

  /** Says whether more may be waiting. What could not be saved is tried again first. */
  private boolean copy() {
    ResultStore history = results();
    boolean retried = !taken.isEmpty();
    taken = retried ? taken : store.endings().take(RUNS_AT_ONCE, TAKEN_MILLIS);
    List<String> all = taken.stream().flatMap(batch -> batch.ids().stream()).toList();
    runs.batches(all.stream().distinct().toList(), RunReader.EVERYTHING)
        .forEach(batch -> save(history, batch));
    if (!taken.isEmpty()) {
      store.endings().remove(taken);
    }
    taken = List.of();
    return retried || all.size() >= RUNS_AT_ONCE;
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
