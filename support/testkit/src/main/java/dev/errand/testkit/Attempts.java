package dev.errand.testkit;

import dev.errand.AttemptMiddleware;
import dev.errand.Subscription;
import dev.errand.TaskContext;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The attempts that are executing, and which of them wait for virtual time. */
final class Attempts implements AttemptMiddleware {
  private static final int FRAMES = 12;

  private final VirtualClock clock;
  private final Map<TaskContext, Thread> executing = new ConcurrentHashMap<>();
  private final Map<Thread, Nap> asleep = new ConcurrentHashMap<>();
  private volatile boolean ended;

  Attempts(VirtualClock clock) {
    this.clock = clock;
  }

  @Override
  public @Nullable Object around(
      TaskContext context, @Nullable Object payload, Callable<@Nullable Object> next)
      throws Exception {
    executing.put(context, Thread.currentThread());
    try {
      if (ended) {
        throw new InterruptedException("The test has ended.");
      }
      return next.call();
    } finally {
      executing.remove(context);
    }
  }

  /**
   * A sleeper stops being one on the thread that wakes it, by timer or by interrupt, so time cannot
   * move on between that and its next step. It keeps its interrupt until it is off the list, and
   * this reads the two in the opposite order.
   */
  boolean isAsleep(TaskContext attempt) {
    Thread thread = executing.get(attempt);
    return thread != null && !thread.isInterrupted() && asleep.containsKey(thread);
  }

  void sleep(Duration period) throws InterruptedException {
    Duration checked = Checks.notNegative("period", period);
    Thread thread = Thread.currentThread();
    if (!isCaller()) {
      throw new IllegalStateException(
          "Only the thread of an attempt can sleep in virtual time. A test calls advance(...).");
    }
    Nap nap = new Nap();
    Subscription timer =
        clock.schedule(
            clock.instant().plus(checked),
            () -> {
              synchronized (nap) {
                nap.over = true;
                asleep.remove(thread, nap);
              }
              LockSupport.unpark(thread);
            });
    // Only now that its timer is set may time move on.
    synchronized (nap) {
      if (!nap.over && !thread.isInterrupted()) {
        asleep.put(thread, nap);
      }
    }
    while (!nap.over && !thread.isInterrupted() && !ended) {
      LockSupport.park(this);
    }
    asleep.remove(thread);
    timer.close();
    if (Thread.interrupted() || !nap.over) {
      throw new InterruptedException("The sleep in virtual time was interrupted.");
    }
  }

  boolean isCaller() {
    return executing.containsValue(Thread.currentThread());
  }

  /** Where each attempt is that is not asleep. */
  String describeBusy() {
    return executing.entrySet().stream()
        .filter(entry -> !isAsleep(entry.getKey()))
        .map(
            entry ->
                Arrays.stream(entry.getValue().getStackTrace())
                    .limit(FRAMES)
                    .map(frame -> "\n\tat " + frame)
                    .collect(
                        Collectors.joining(
                            "", "\nA handler of " + Text.quote(entry.getKey().task()) + " is", "")))
        .collect(Collectors.joining());
  }

  /** Interrupts the attempts, so that closing their workers does not wait for them. */
  void end() {
    ended = true;
    executing.values().forEach(Thread::interrupt);
  }

  private static final class Nap {
    volatile boolean over;
  }
}
