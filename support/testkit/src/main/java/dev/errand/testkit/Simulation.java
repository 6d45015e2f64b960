package dev.errand.testkit;

import dev.errand.AttemptMiddleware;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Schedule;
import dev.errand.SubmitMiddleware;
import dev.errand.Subscription;
import dev.errand.TaskContext;
import dev.errand.Worker;
import dev.errand.internal.TestHarness;
import dev.errand.internal.Text;
import dev.errand.spi.HintListener;
import dev.errand.spi.TaskStore;
import dev.errand.spi.TimeSource;
import dev.errand.spi.Topic;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * The virtual time of one test, with every client and worker that runs on it.
 *
 * <p>Workers create work for each other, so it is not enough that each was idle once. The memory
 * store sends the hint of a change before the call that made the change returns. So everything is
 * idle after a round in which each worker was idle and no hint arrived.
 */
final class Simulation implements TimeSource, TestHarness, HintListener {
  private static final Duration FIRST_IDLE_WAIT = Duration.ofMillis(2);
  private static final Duration LONGEST_IDLE_WAIT = Duration.ofMillis(500);

  private final VirtualClock clock;
  private final Duration patience;
  private final Attempts attempts;
  private final List<Errand> clients = new CopyOnWriteArrayList<>();
  private final List<Worker> workers = new CopyOnWriteArrayList<>();
  private final Queue<Call<?>> calls = new ConcurrentLinkedQueue<>();
  private final AtomicLong hints = new AtomicLong();
  private volatile @Nullable Errand clientWithWorker;
  private volatile @Nullable Countdown countdown;

  Simulation(Instant start, Duration patience) {
    this.clock = VirtualClock.startingAt(start);
    this.patience = patience;
    this.attempts = new Attempts(clock);
  }

  @Override
  public Instant instant() {
    return clock.instant();
  }

  @Override
  public Subscription schedule(Instant time, Runnable action) {
    return clock.schedule(time, action);
  }

  @Override
  public SubmitMiddleware aroundSubmit() {
    return (submitted, next) -> {
      calls.addAll(submitted);
      return next.apply(submitted);
    };
  }

  @Override
  public AttemptMiddleware aroundAttempt() {
    return (context, payload, next) -> {
      Countdown counting = countdown;
      if (counting != null) {
        counting.starting(context);
      }
      return attempts.around(context, payload, next);
    };
  }

  @Override
  public void opened(Errand errand, TaskStore store) {
    clients.add(errand);
    for (Topic topic : Topic.values()) {
      store.subscribe(topic, this);
    }
  }

  @Override
  public void started(Errand errand, Worker worker) {
    clientWithWorker = errand;
    workers.add(worker);
  }

  @Override
  public boolean isAsleep(TaskContext attempt) {
    return attempts.isAsleep(attempt);
  }

  @Override
  public void sleep(Duration period) throws InterruptedException {
    attempts.sleep(period);
  }

  @Override
  public void hinted(List<String> subjects) {
    hints.incrementAndGet();
  }

  @Override
  public void missed() {
    hints.incrementAndGet();
  }

  List<Call<?>> calls() {
    return List.copyOf(calls);
  }

  void advanceTo(Instant time) {
    awaitIdle();
    while (advanceToNextTimer(time)) {
      awaitIdle();
    }
    clock.advanceTo(time);
    awaitIdle();
  }

  int runAtMost(Schedule schedule, int times) {
    Errand errand = clientWithWorker;
    if (errand == null) {
      throw new IllegalStateException("No worker is there to run the schedule. Start one first.");
    }
    awaitIdle();
    Countdown counting = new Countdown(errand, schedule.name(), times);
    countdown = counting;
    try {
      // Start the schedule with exactly one call, or a late resume could undo the countdown's
      // pause.
      boolean paused = errand.schedules().pause(schedule.name());
      errand.schedules().put(schedule);
      if (paused) {
        errand.schedules().resume(schedule.name());
      }
      advanceUntilOver(counting, schedule.name());
      return counting.count();
    } finally {
      countdown = null;
    }
  }

  private void advanceUntilOver(Countdown counting, String name) {
    Instant horizon = instant().plus(CENTURY.dividedBy(2));
    long start = System.nanoTime();
    for (awaitIdle(); !counting.isOver(); awaitIdle()) {
      if (isOutOfPatience(start) || !advanceToNextTimer(horizon)) {
        throw new AssertionError(
            "The schedule %s has not finished by %s, with %s runs. Does a worker handle its task, and do its runs end?"
                .formatted(Text.quote(name), instant(), counting.count()));
      }
    }
  }

  /** Moves to the next timer, unless that is after the limit. */
  private boolean advanceToNextTimer(Instant limit) {
    Instant next = clock.nextTimer().orElse(Instant.MAX);
    if (next.isAfter(limit)) {
      return false;
    }
    clock.advanceTo(next);
    return true;
  }

  /** Waits until all work that is due at the current virtual time is done. */
  void awaitIdle() {
    if (attempts.isCaller()) {
      throw new IllegalStateException(
          "A handler cannot wait for its own worker. To let time pass, call sleep(...).");
    }
    long start = System.nanoTime();
    Duration idleWait = FIRST_IDLE_WAIT;
    while (true) {
      long before = hints.get();
      if (!areIdleWithin(idleWait)) {
        idleWait = idleWait.compareTo(LONGEST_IDLE_WAIT) < 0 ? idleWait.multipliedBy(2) : idleWait;
      } else if (hints.get() == before) {
        return;
      }
      if (isOutOfPatience(start)) {
        throw new AssertionError(
            ("The workers are still busy at %s, after %s of real time. A handler that waits for"
                    + " virtual time must call ErrandExtension.sleep, and slow work needs withPatience.%s")
                .formatted(instant(), patience, attempts.describeBusy()));
      }
    }
  }

  private boolean isOutOfPatience(long startNanos) {
    return Duration.ofNanos(System.nanoTime() - startNanos).compareTo(patience) > 0;
  }

  void close() {
    workers.forEach(Worker::pause);
    attempts.end();
    clients.forEach(Errand::close);
  }

  /**
   * A handler that starts to wait for virtual time does not wake its worker, so callers use a short
   * limit and call again.
   */
  private boolean areIdleWithin(Duration limit) {
    try {
      for (Worker worker : workers) {
        worker.awaitIdle(limit);
      }
      return true;
    } catch (TimeoutException e) {
      return false;
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new AssertionError("The test was interrupted while it waited for the workers.", e);
    }
  }
}
