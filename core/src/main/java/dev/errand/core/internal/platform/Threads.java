package dev.errand.core.internal.platform;

import java.util.concurrent.ThreadFactory;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Makes the engine's threads. None inherits the thread-local values of the thread that starts it,
 * which may be serving a request or running another attempt.
 */
public final class Threads {
  private Threads() {}

  /** The factory's threads have the context class loader that the caller has now. */
  public static ThreadFactory daemons(String name) {
    ClassLoader loader = Thread.currentThread().getContextClassLoader();
    AtomicInteger count = new AtomicInteger();
    return action -> {
      Thread thread = named(name + "-" + count.incrementAndGet(), action);
      thread.setDaemon(true);
      thread.setContextClassLoader(loader);
      return thread;
    };
  }

  public static Thread named(String name, Runnable action) {
    return new Thread(null, action, name, 0, false);
  }
}
