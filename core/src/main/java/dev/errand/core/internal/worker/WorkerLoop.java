package dev.errand.core.internal.worker;

import dev.errand.BackendException;
import dev.errand.Worker;
import dev.errand.admin.TaskInfo;
import dev.errand.admin.WorkerInfo;
import dev.errand.core.internal.call.BuiltInNames;
import dev.errand.core.internal.call.WorkerDescription;
import dev.errand.core.internal.data.Schemas;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Ids;
import dev.errand.core.internal.platform.Threads;
import dev.errand.core.internal.platform.Timers;
import dev.errand.core.internal.schedule.Scheduler;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A worker's life: one thread that takes turns with the backend until the worker has closed. */
final class WorkerLoop implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(WorkerLoop.class);
  private static final long MILLIS = 1_000_000;
  private static final long FIRST_RETRY_NANOS = 20 * MILLIS;
  private static final long LAST_RETRY_NANOS = 500 * MILLIS;

  /** How long a caller waits for the backend to answer a start, or the last request of a close. */
  private static final long PATIENCE_NANOS = 6000 * MILLIS;

  /** With a heartbeat at least every 5 seconds, a silent backend shows within 8. */
  private static final long SILENT_MILLIS = 3000;

  /** Longer than a backend lets any request take. */
  private static final long STUCK_MILLIS = 60_000;

  private static final long BETWEEN_TURNS = Long.MAX_VALUE;

  private final Engine engine;
  private final WorkerSettings settings;
  private final Consumer<WorkerLoop> onEnd;
  private final String id;
  private final Instant startedAt = Instant.now();
  private final List<TaskInfo> tasks;
  private final Map<String, String> workflows;
  private final Thread thread = Threads.named("errand-worker", this::run);
  private final Thread hook = Threads.named("errand-shutdown", this::close);
  private final WorkerLink link;
  private final Services services;
  private final Scheduler scheduler;
  private final CountDownLatch tried = new CountDownLatch(1);
  private final CountDownLatch ended = new CountDownLatch(1);
  private final Queue<CountDownLatch> idleWaits = new ConcurrentLinkedQueue<>();
  private volatile boolean paused;
  private volatile boolean healthy;
  private volatile boolean connected;
  private volatile boolean died;
  private volatile long turnBegan = BETWEEN_TURNS;
  private volatile boolean closing;
  private volatile boolean untilEmpty;
  private volatile long deadline;
  private long retryNanos;
  private long drainedCheckAt = System.nanoTime();

  WorkerLoop(Engine engine, WorkerSettings settings, Consumer<WorkerLoop> onEnd) {
    this.id =
        (settings.name() == null ? Host.NAME : settings.name())
            + ":"
            + ProcessHandle.current().pid()
            + ":"
            + Ids.next().substring(20).toLowerCase(Locale.ROOT);
    this.workflows = settings.workflowFingerprints();
    this.onEnd = onEnd;
    this.engine = engine;
    this.settings = settings;
    this.services = new Services(settings.services());
    this.tasks =
        settings.tasks().stream().map(task -> Schemas.describe(task, engine.json.mapper)).toList();
    this.link = new WorkerLink(engine, settings, this::describe, () -> LockSupport.unpark(thread));
    this.scheduler = new Scheduler(engine, settings.schedules());
  }

  /** Returns once the worker is listed, or has found the backend away. */
  void start() {
    tasks.stream()
        .filter(task -> !BuiltInNames.has(task.name()))
        .forEach(task -> engine.metrics.declare(task.name(), task.queue()));
    thread.setDaemon(false);
    setHook(true);
    try {
      services.start(() -> closing);
      thread.start();
    } catch (RuntimeException | Error e) {
      end();
      throw e;
    }
    long until = System.nanoTime() + PATIENCE_NANOS;
    await(tried, until);
    scheduler.start(until);
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public Health health() {
    long began = turnBegan;
    long waited = began == BETWEEN_TURNS ? 0 : engine.timers.ticks() - began;
    if (died || waited > STUCK_MILLIS) {
      return Health.STUCK;
    }
    if (closing) {
      return ended.getCount() == 0 ? Health.CLOSED : Health.DRAINING;
    }
    if (!connected) {
      return Health.STARTING;
    }
    return healthy && waited <= SILENT_MILLIS ? Health.READY : Health.DISCONNECTED;
  }

  @Override
  public synchronized void pause() {
    paused = true;
    link.pool.setOpen(false);
    link.hint();
  }

  @Override
  public synchronized void resume() {
    paused = false;
    link.pool.setOpen(!closing);
    link.hint();
  }

  @Override
  public void setConcurrency(int concurrency) {
    link.pool.setConcurrency(Checks.atLeastOne("concurrency", concurrency));
    link.refresh();
  }

  @Override
  public void awaitIdle(Duration limit) throws InterruptedException, TimeoutException {
    long until = System.nanoTime() + Timers.nanos(Checks.notNegative("limit", limit));
    // Being idle counts only if no schedule moved on meanwhile, here or on another worker.
    Map<String, String> before;
    do {
      before = scheduler.versions();
      if (!awaitNoRun(until) || !scheduler.settle(until)) {
        throw new TimeoutException("The worker is still busy after " + limit + ".");
      }
    } while (!before.equals(scheduler.versions()));
    engine.events.flush();
  }

  private boolean awaitNoRun(long until) throws InterruptedException {
    CountDownLatch idle = new CountDownLatch(1);
    idleWaits.add(idle);
    link.hint();
    try {
      return ended.getCount() == 0 || idle.await(until - System.nanoTime(), TimeUnit.NANOSECONDS);
    } finally {
      idleWaits.remove(idle);
    }
  }

  @Override
  public void runUntilEmpty() throws InterruptedException {
    scheduler.setDraining(true);
    untilEmpty = true;
    link.hint();
    try {
      ended.await();
    } finally {
      untilEmpty = false;
      scheduler.setDraining(false);
    }
  }

  @Override
  public void close() {
    beginClose();
    if (!isCallerAHandler()
        && !await(ended, deadline + PATIENCE_NANOS + services.patienceNanos())) {
      LOG.warn("Worker {} closes without an answer from the backend or a service.", id);
    }
  }

  synchronized void beginClose() {
    if (!closing) {
      deadline = System.nanoTime() + Timers.nanos(settings.gracePeriod());
      closing = true;
      scheduler.beginClose();
      link.pool.setOpen(false);
      LockSupport.unpark(thread);
    }
  }

  /** A service that is stopping counts as one: the worker's end waits for it too. */
  boolean isCallerAHandler() {
    return link.pool.hasCaller() || Thread.currentThread().equals(thread);
  }

  private byte[] describe() {
    WorkerInfo info =
        new WorkerInfo(
            id,
            startedAt,
            link.pool.concurrency(),
            settings.queues(),
            tasks,
            link.holdings.size(),
            engine.metrics.activity());
    return new WorkerDescription(info, workflows, link.holdings.countByTask()).toBytes();
  }

  private void run() {
    try {
      while (!closing || (!link.isEmpty() && System.nanoTime() - deadline < 0)) {
        turnBegan = engine.timers.ticks();
        long wait = turn();
        turnBegan = BETWEEN_TURNS;
        // Nothing interrupts this thread on purpose, and a set flag would make it spin.
        Thread.interrupted();
        if (!closing || !link.isEmpty()) {
          LockSupport.parkNanos(closing ? Math.min(wait, deadline - System.nanoTime()) : wait);
        }
      }
      link.holdings.abandon();
      link.leave();
    } catch (RuntimeException e) {
      LOG.warn(
          "Worker {} could not sign off, so its runs wait for its lease to expire: {}",
          id,
          e.getMessage());
    } finally {
      died = !closing;
      turnBegan = BETWEEN_TURNS;
      end();
    }
  }

  private void end() {
    try {
      beginClose();
      scheduler.close();
      link.close();
    } finally {
      services.stop(link.pool);
      onEnd.accept(this);
      setHook(false);
      tried.countDown();
      ended.countDown();
      idleWaits.forEach(CountDownLatch::countDown);
    }
  }

  /** Gives how long to wait before the next. */
  private long turn() {
    try {
      // Only an exchange that begins after a wait can end it.
      List<CountDownLatch> waits = idleWaits.isEmpty() ? List.of() : List.copyOf(idleWaits);
      boolean claiming = !paused && !closing;
      long wait = link.turn(claiming);
      if (retryNanos > 0) {
        LOG.info("Worker {} has reached the backend again.", id);
        retryNanos = 0;
      }
      healthy = true;
      connected = true;
      tried.countDown();
      if (link.wasIdle()) {
        idleWaits.removeAll(waits);
        waits.forEach(CountDownLatch::countDown);
      }
      if (wait > 0 && !idleWaits.isEmpty() && link.isEmpty()) {
        link.hint();
      }
      return untilEmpty && wait > 0 && link.isEmpty() ? Math.min(wait, closeIfDrained()) : wait;
    } catch (RuntimeException | Error e) {
      return failed(e);
    }
  }

  /** No hint says that another worker has finished, so this looks now and then. */
  private long closeIfDrained() {
    long start = System.nanoTime();
    if (start - drainedCheckAt >= 0) {
      if (scheduler.isDrained() && link.isDrained()) {
        beginClose();
      }
      drainedCheckAt = System.nanoTime() + Math.max(50 * MILLIS, 10 * (System.nanoTime() - start));
    }
    return drainedCheckAt - start;
  }

  private long failed(Throwable error) {
    healthy = false;
    tried.countDown();
    link.failed();
    engine.metrics.trouble("backend_errors");
    if (retryNanos == 0) {
      engine.metrics.trouble("backend_disruptions");
    }
    if (retryNanos == 0 && error instanceof BackendException) {
      LOG.warn("Worker {} waits for the backend: {}", id, error.getMessage());
    } else if (retryNanos == 0) {
      LOG.error("Worker {} failed, and tries again.", id, error);
    }
    retryNanos = Math.min(LAST_RETRY_NANOS, Math.max(FIRST_RETRY_NANOS, 2 * retryNanos));
    return retryNanos;
  }

  private void setHook(boolean on) {
    try {
      if (settings.closeOnShutdown() && on) {
        Runtime.getRuntime().addShutdownHook(hook);
      } else if (settings.closeOnShutdown()) {
        Runtime.getRuntime().removeShutdownHook(hook);
      }
    } catch (IllegalStateException shuttingDown) {
      beginClose();
    }
  }

  /** An interrupt is kept for the caller, and does not cut the wait short. */
  private static boolean await(CountDownLatch latch, long until) {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return latch.await(until - System.nanoTime(), TimeUnit.NANOSECONDS);
        } catch (InterruptedException e) {
          interrupted = true;
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Looked up once, when the first worker starts. */
  private static final class Host {
    static final String NAME = name();

    private static String name() {
      try {
        String name = System.getenv("HOSTNAME");
        return Text.escape(
            name != null && !name.isBlank() ? name : InetAddress.getLocalHost().getHostName());
      } catch (UnknownHostException e) {
        return "localhost";
      }
    }
  }
}
