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
  private final Map<Thread, Sleep> asleep = new ConcurrentHashMap<>();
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
   * Whether the attempt waits for virtual time. The thread that wakes an attempt, by timer or by
   * interrupt, also makes this false, so time cannot advance before the attempt has continued. A
   * woken attempt clears its interrupt only after it has left {@code asleep}, and this method reads
   * the two in the opposite order.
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
    Sleep sleep = new Sleep();
    Subscription timer =
        clock.schedule(
            clock.instant().plus(checked),
            () -> {
              synchronized (sleep) {
                sleep.over = true;
                asleep.remove(thread, sleep);
              }
              LockSupport.unpark(thread);
            });
    // Only now that its timer is set may time move on.
    synchronized (sleep) {
      if (!sleep.over && !thread.isInterrupted()) {
        asleep.put(thread, sleep);
      }
    }
    while (!sleep.over && !thread.isInterrupted() && !ended) {
      LockSupport.park(this);
    }
    asleep.remove(thread);
    timer.close();
    if (Thread.interrupted() || !sleep.over) {
      throw new InterruptedException("The sleep in virtual time was interrupted.");
    }
  }

  boolean isCaller() {
    return executing.containsValue(Thread.currentThread());
  }

  /** The stack trace of each attempt that is not asleep. */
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

  private static final class Sleep {
    volatile boolean over;
  }
}
