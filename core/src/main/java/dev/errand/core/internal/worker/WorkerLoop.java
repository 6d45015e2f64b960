package dev.errand.core.internal.worker;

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

/**
 * A worker's lifecycle and its thread, which repeats {@link WorkerConnection#iterate} until the
 * worker closes.
 */
final class WorkerLoop implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(WorkerLoop.class);
  private static final long MILLIS = 1_000_000;

  /** How long a caller waits for the backend to answer a start, or the last request of a close. */
  private static final long BACKEND_TIMEOUT_NANOS = 6000 * MILLIS;

  private final Engine engine;
  private final WorkerSettings settings;
  private final Consumer<WorkerLoop> onEnd;
  private final String id;
  private final Instant startedAt = Instant.now();
  private final List<TaskInfo> tasks;
  private final Map<String, String> workflows;
  private final Thread thread = Threads.named("errand-worker", this::run);
  private final Thread shutdownHook = Threads.named("errand-shutdown", this::close);
  private final WorkerConnection connection;
  private final WorkerServices services;
  private final Scheduler scheduler;
  private final CountDownLatch firstIterationEnded = new CountDownLatch(1);
  private final CountDownLatch ended = new CountDownLatch(1);
  private final Queue<CountDownLatch> idleWaits = new ConcurrentLinkedQueue<>();
  private final ConnectionHealth connectionHealth;

  private volatile Phase phase = Phase.OPEN;
  private volatile boolean paused;
  private volatile boolean untilEmpty;

  /** When the grace period ends, once the worker is closing. */
  private volatile long deadline;

  private long drainedCheckAt = System.nanoTime();

  WorkerLoop(Engine engine, WorkerSettings settings, Consumer<WorkerLoop> onEnd) {
    this.id =
        (settings.name() == null ? Host.NAME : settings.name())
            + ":"
            + ProcessHandle.current().pid()
            + ":"
            + Ids.next().substring(20).toLowerCase(Locale.ROOT);
    this.workflows = settings.workflowFingerprints();
    this.connectionHealth = new ConnectionHealth(engine, id);
    this.onEnd = onEnd;
    this.engine = engine;
    this.settings = settings;
    this.services = new WorkerServices(settings.services());
    this.tasks =
        settings.tasks().stream().map(task -> Schemas.describe(task, engine.json.mapper)).toList();
    this.connection =
        new WorkerConnection(engine, settings, this::describe, () -> LockSupport.unpark(thread));
    this.scheduler = new Scheduler(engine, settings.schedules());
  }

  /** Returns once the worker is registered, or has found the backend unreachable. */
  void start() {
    tasks.stream()
        .filter(task -> !BuiltInNames.has(task.name()))
        .forEach(task -> engine.metrics.declare(task.name(), task.queue()));
    thread.setDaemon(false);
    setShutdownHook(true);
    try {
      services.start(this::isClosing);
      thread.start();
    } catch (RuntimeException | Error e) {
      end();
      throw e;
    }
    long until = System.nanoTime() + BACKEND_TIMEOUT_NANOS;
    await(firstIterationEnded, until);
    scheduler.start(until);
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public Health health() {
    Health health = connectionHealth.get();
    if (phase == Phase.CRASHED || health == Health.STUCK) {
      return Health.STUCK;
    }
    if (phase == Phase.CLOSING) {
      return ended.getCount() == 0 ? Health.CLOSED : Health.DRAINING;
    }
    return health;
  }

  @Override
  public synchronized void pause() {
    paused = true;
    connection.pool.setOpen(false);
    connection.signals.requestExchange();
  }

  @Override
  public synchronized void resume() {
    paused = false;
    connection.pool.setOpen(!isClosing());
    connection.signals.requestExchange();
  }

  @Override
  public void setConcurrency(int concurrency) {
    connection.pool.setConcurrency(Checks.atLeastOne("concurrency", concurrency));
    connection.signals.requestHeartbeat();
  }

  @Override
  public void awaitIdle(Duration limit) throws InterruptedException, TimeoutException {
    long until = System.nanoTime() + Timers.nanos(Checks.notNegative("limit", limit));
    // Being idle counts only if no schedule advanced meanwhile, here or on another worker.
    Map<String, String> before;
    do {
      before = scheduler.versions();
      if (!awaitNoRun(until) || !scheduler.awaitFullPass(until)) {
        throw new TimeoutException("The worker is still busy after " + limit + ".");
      }
    } while (!before.equals(scheduler.versions()));
    engine.events.flush();
  }

  private boolean awaitNoRun(long until) throws InterruptedException {
    CountDownLatch idle = new CountDownLatch(1);
    idleWaits.add(idle);
    connection.signals.requestExchange();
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
    connection.signals.requestExchange();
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
        && !await(ended, deadline + BACKEND_TIMEOUT_NANOS + services.stopTimeoutNanos())) {
      LOG.warn("Worker {} closes without an answer from the backend or a service.", id);
    }
  }

  void beginClose() {
    leaveOpenPhase(Phase.CLOSING);
  }

  private boolean isClosing() {
    return phase != Phase.OPEN;
  }

  private synchronized void leaveOpenPhase(Phase next) {
    if (!isClosing()) {
      deadline = System.nanoTime() + Timers.nanos(settings.gracePeriod());
      phase = next;
      scheduler.beginClose();
      connection.pool.setOpen(false);
      LockSupport.unpark(thread);
    }
  }

  /**
   * Whether the calling thread is one that the worker's close waits for: a handler, or a service
   * that is stopping.
   */
  boolean isCallerAHandler() {
    return connection.pool.ownsCurrentThread() || Thread.currentThread().equals(thread);
  }

  private byte[] describe() {
    WorkerInfo info =
        new WorkerInfo(
            id,
            startedAt,
            connection.pool.concurrency(),
            settings.queues(),
            tasks,
            connection.held.size(),
            engine.metrics.activity());
    return new WorkerDescription(info, workflows, connection.held.countByTask()).toBytes();
  }

  private void run() {
    try {
      while (!isClosing() || (!connection.isEmpty() && System.nanoTime() - deadline < 0)) {
        connectionHealth.iterationBegins();
        long wait = iterate();
        connectionHealth.iterationEnds();
        // Nothing interrupts this thread on purpose, and a set flag would make it spin.
        Thread.interrupted();
        if (!isClosing() || !connection.isEmpty()) {
          LockSupport.parkNanos(isClosing() ? Math.min(wait, deadline - System.nanoTime()) : wait);
        }
      }
      connection.held.abandon();
      connection.leave();
    } catch (RuntimeException e) {
      LOG.warn(
          "Worker {} could not sign off, so its runs wait for its lease to expire: {}",
          id,
          e.getMessage());
    } finally {
      leaveOpenPhase(Phase.CRASHED);
      connectionHealth.iterationEnds();
      end();
    }
  }

  private void end() {
    try {
      beginClose();
      scheduler.close();
      connection.close();
    } finally {
      services.stop(connection.pool);
      onEnd.accept(this);
      setShutdownHook(false);
      firstIterationEnded.countDown();
      ended.countDown();
      idleWaits.forEach(CountDownLatch::countDown);
    }
  }

  /** Does one iteration of the loop, and returns the nanoseconds to wait before the next. */
  private long iterate() {
    try {
      // Only an exchange that begins after a call of awaitIdle may let that call return.
      List<CountDownLatch> waits = idleWaits.isEmpty() ? List.of() : List.copyOf(idleWaits);
      boolean claiming = !paused && !isClosing();
      long wait = connection.iterate(claiming);
      connectionHealth.succeeded();
      firstIterationEnded.countDown();
      if (connection.wasIdle()) {
        idleWaits.removeAll(waits);
        waits.forEach(CountDownLatch::countDown);
      }
      if (wait > 0 && !idleWaits.isEmpty() && connection.isEmpty()) {
        connection.signals.requestExchange();
      }
      return untilEmpty && wait > 0 && connection.isEmpty()
          ? Math.min(wait, closeIfDrained())
          : wait;
    } catch (RuntimeException | Error e) {
      connection.failed();
      long retryNanos = connectionHealth.failed(e);
      firstIterationEnded.countDown();
      return retryNanos;
    }
  }

  /**
   * Closes the worker if its queues are drained, and returns the nanoseconds until the next check.
   * It polls, since no hint says that another worker has finished.
   */
  private long closeIfDrained() {
    long start = System.nanoTime();
    if (start - drainedCheckAt >= 0) {
      if (scheduler.isDrained() && connection.isDrained()) {
        beginClose();
      }
      drainedCheckAt = System.nanoTime() + Math.max(50 * MILLIS, 10 * (System.nanoTime() - start));
    }
    return drainedCheckAt - start;
  }

  private void setShutdownHook(boolean on) {
    try {
      if (settings.closeOnShutdown() && on) {
        Runtime.getRuntime().addShutdownHook(shutdownHook);
      } else if (settings.closeOnShutdown()) {
        Runtime.getRuntime().removeShutdownHook(shutdownHook);
      }
    } catch (IllegalStateException shuttingDown) {
      beginClose();
    }
  }

  /** An interrupt does not end the wait. The interrupt flag is set again afterwards. */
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

  private enum Phase {
    OPEN,
    /** The worker has been asked to close, and may already have closed. */
    CLOSING,
    /** The worker's thread has ended without being asked to. */
    CRASHED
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
