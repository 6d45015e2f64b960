package dev.errand.core.internal.worker;

import static java.util.Objects.requireNonNull;

import dev.errand.core.internal.attempt.Attempt;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.ThreadFactory;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Executes attempts in order, on at most as many threads as the concurrency. It wakes one thread at
 * a time, which wakes the next, so a batch of quick handlers needs only a few.
 */
final class HandlerPool implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(HandlerPool.class);

  private final ExecutorService threads;
  private final @Nullable ClassLoader loader = Thread.currentThread().getContextClassLoader();
  private final Set<Thread> poolThreads = ConcurrentHashMap.newKeySet();
  private final Deque<Attempt> ready = new ArrayDeque<>();
  private final Consumer<Attempt> runner;
  private volatile int concurrency;
  private volatile int waiting;

  /** The threads that are executing attempts, including one that is waking. */
  private int active;

  /** Whether a thread has been woken and has not yet taken an attempt. */
  private boolean waking;

  private boolean open = true;

  HandlerPool(int concurrency, ThreadFactory factory, Consumer<Attempt> runner) {
    this.threads =
        Executors.newCachedThreadPool(
            action -> requireNonNull(factory.newThread(action), "The thread factory gave null."));
    this.concurrency = concurrency;
    this.runner = runner;
  }

  void add(List<Attempt> attempts) {
    synchronized (this) {
      ready.addAll(attempts);
      waiting = ready.size();
    }
    wake();
  }

  /** Takes back the attempts that have not started and were claimed at or before this time. */
  synchronized List<Attempt> takeBack(long claimedBy) {
    List<Attempt> taken = new ArrayList<>();
    // An attempt that only waits for its thread to wake is about to start, and stays.
    boolean blocked = !open || active - (waking ? 1 : 0) >= concurrency;
    while (blocked && !ready.isEmpty() && ready.getFirst().claimedAt - claimedBy <= 0) {
      taken.add(ready.removeFirst());
    }
    waiting = ready.size();
    return taken;
  }

  /** Sets whether attempts may start. */
  void setOpen(boolean newOpen) {
    synchronized (this) {
      open = newOpen;
    }
    wake();
  }

  void setConcurrency(int newConcurrency) {
    concurrency = newConcurrency;
    wake();
  }

  int concurrency() {
    return concurrency;
  }

  /** How many attempts have not started. */
  int waiting() {
    return waiting;
  }

  boolean ownsCurrentThread() {
    return poolThreads.contains(Thread.currentThread());
  }

  @Override
  public void close() {
    setOpen(false);
    threads.shutdown();
  }

  /** After {@link #close}, says whether every handler returned in time. */
  boolean awaitEnd(Duration limit) {
    try {
      return threads.awaitTermination(limit.toNanos(), TimeUnit.NANOSECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return false;
    }
  }

  private void wake() {
    synchronized (this) {
      if (waking || !open || ready.isEmpty() || active >= concurrency) {
        return;
      }
      waking = true;
      active++;
    }
    try {
      threads.execute(this::work);
    } catch (RuntimeException | OutOfMemoryError e) {
      LOG.warn("No further thread could be started for a handler: {}", e.toString());
      synchronized (this) {
        waking = false;
        active--;
      }
    }
  }

  private void work() {
    poolThreads.add(Thread.currentThread());
    try {
      for (Attempt attempt = next(true); attempt != null; attempt = next(false)) {
        // The last attempt may have changed the context class loader, which a thread that wake()
        // starts would inherit.
        Thread.currentThread().setContextClassLoader(loader);
        wake();
        runner.accept(attempt);
      }
    } finally {
      poolThreads.remove(Thread.currentThread());
    }
  }

  private synchronized @Nullable Attempt next(boolean woken) {
    waking &= !woken;
    Attempt attempt = open && active <= concurrency ? ready.pollFirst() : null;
    waiting = ready.size();
    if (attempt == null) {
      active--;
    }
    return attempt;
  }
}
