package dev.errand.dashboard.internal;

import dev.errand.Admin;
import dev.errand.Worker.Health;
import dev.errand.admin.WorkerInfo;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads the workers every two seconds, and so knows whether the backend answers. */
public final class BackendMonitor {
  private static final Logger LOG = LoggerFactory.getLogger(BackendMonitor.class);
  private static final long PERIOD_SECONDS = 2;
  private static final long MAX_SILENCE_NANOS = TimeUnit.SECONDS.toNanos(7);

  private final Admin admin;
  private final Consumer<List<WorkerInfo>> reader;
  private final AtomicLong disruptions = new AtomicLong();
  private volatile long answeredAt;
  private volatile Health health = Health.STARTING;

  /** Gives each list of workers to the reader. */
  public BackendMonitor(Admin admin, Consumer<List<WorkerInfo>> reader) {
    this.admin = admin;
    this.reader = reader;
  }

  /** Goes on until the executor is shut down. */
  @SuppressWarnings("FutureReturnValueIgnored") // A poll throws nothing.
  public void start(ScheduledExecutorService executor) {
    executor.scheduleWithFixedDelay(this::poll, 0, PERIOD_SECONDS, TimeUnit.SECONDS);
  }

  /** Starting, ready or disconnected. */
  public Health health() {
    Health last = health;
    boolean silent = last == Health.READY && System.nanoTime() - answeredAt > MAX_SILENCE_NANOS;
    return silent ? Health.DISCONNECTED : last;
  }

  /** How often the backend has stopped answering. */
  public long disruptions() {
    return disruptions.get();
  }

  private void poll() {
    try {
      reader.accept(admin.workers());
      // A transport alone lists the workers from memory, and asks its broker for this.
      admin.deadLetters().count();
      answeredAt = System.nanoTime();
      health = Health.READY;
    } catch (RuntimeException e) {
      if (health == Health.READY && !Thread.currentThread().isInterrupted()) {
        LOG.warn("The dashboard waits for the backend: {}", e.getMessage());
        disruptions.incrementAndGet();
        health = Health.DISCONNECTED;
      }
    }
  }
}
