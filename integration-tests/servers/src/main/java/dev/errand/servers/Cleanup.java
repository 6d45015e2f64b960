package dev.errand.servers;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Undoes something once: when closed, or else when the JVM exits, newest first. */
final class Cleanup implements AutoCloseable {
  private static final Deque<Cleanup> PENDING = new ArrayDeque<>();

  static {
    Runtime.getRuntime().addShutdownHook(new Thread(Cleanup::closeAll, "test-servers-cleanup"));
  }

  private final Runnable action;

  private Cleanup(Runnable action) {
    this.action = action;
  }

  static Cleanup register(Runnable action) {
    Cleanup cleanup = new Cleanup(action);
    synchronized (PENDING) {
      PENDING.push(cleanup);
    }
    return cleanup;
  }

  @Override
  public void close() {
    synchronized (PENDING) {
      if (!PENDING.remove(this)) {
        return;
      }
    }
    action.run();
  }

  private static void closeAll() {
    List<Cleanup> all;
    synchronized (PENDING) {
      all = List.copyOf(PENDING);
    }
    for (Cleanup cleanup : all) {
      try {
        cleanup.close();
      } catch (RuntimeException e) {
        System.err.println("A test server was not cleaned up: " + e);
      }
    }
  }
}
