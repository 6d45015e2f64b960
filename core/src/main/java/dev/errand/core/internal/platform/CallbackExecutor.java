package dev.errand.core.internal.platform;

import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.concurrent.SynchronousQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Runs the application's callbacks so that none waits for another, however long that one blocks.
 *
 * <p>Before a thread runs a callback, it wakes one more thread if others are waiting. So many quick
 * callbacks share a few threads, and each one that blocks ends up with its own. Idle threads end,
 * so this needs no closing and can deliver a last callback after its client has closed.
 */
public final class CallbackExecutor implements Executor {
  private static final Logger LOG = LoggerFactory.getLogger(CallbackExecutor.class);

  private final Queue<Runnable> waiting = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean waking = new AtomicBoolean();
  private final Executor threads =
      new ThreadPoolExecutor(
          0,
          Integer.MAX_VALUE,
          2,
          TimeUnit.SECONDS,
          new SynchronousQueue<>(),
          Threads.daemons("errand-callback"));

  @Override
  public void execute(Runnable callback) {
    waiting.add(callback);
    wakeThread();
  }

  private void wakeThread() {
    if (!waiting.isEmpty() && waking.compareAndSet(false, true)) {
      try {
        threads.execute(this::work);
      } catch (OutOfMemoryError e) {
        waking.set(false);
        LOG.warn("No further thread could be started for a callback: {}", e.toString());
      }
    }
  }

  private void work() {
    waking.set(false);
    for (Runnable callback = waiting.poll(); callback != null; callback = waiting.poll()) {
      wakeThread();
      callback.run();
      Thread.interrupted();
    }
  }
}
