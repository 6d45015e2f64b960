package dev.errand.core.internal.attempt;

import dev.errand.Subscription;
import dev.errand.core.internal.data.Failures;
import dev.errand.core.internal.platform.Timers;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Stops one attempt's handler: at its timeout, or when the worker asks. Any thread may use it. */
public final class Interrupter {
  private final Timers timers;
  private volatile @Nullable Reason reason;
  private long stoppedAt;

  /** The handler's thread, while the handler executes. */
  private @Nullable Thread thread;

  private @Nullable Subscription timer;
  private long deadline;
  private List<String> stackAtTimeout = List.of();
  private boolean reportedAsIgnored;

  Interrupter(Timers timers) {
    this.timers = timers;
  }

  /**
   * Lets {@link #stop} interrupt the calling thread, and starts the timeout unless that is 0.
   *
   * @return false if the attempt has been stopped already
   */
  synchronized boolean enter(long timeoutMillis) {
    if (reason != null) {
      return false;
    }
    thread = Thread.currentThread();
    if (timeoutMillis > 0) {
      deadline = timers.ticks() + timeoutMillis;
      timer = timers.at(deadline, this::checkDeadline);
    }
    return true;
  }

  /**
   * Undoes {@link #enter}, clears the thread's interrupt, and returns why the handler was stopped,
   * or null if it was not.
   */
  synchronized @Nullable Reason exit() {
    thread = null;
    if (timer != null) {
      timer.close();
    }
    Thread.interrupted();
    return reason;
  }

  /** Interrupts the handler, or prevents it from starting. Only the first reason is kept. */
  public synchronized void stop(Reason why) {
    if (reason == null) {
      reason = why;
      stoppedAt = System.nanoTime();
    }
    if (thread != null) {
      thread.interrupt();
    }
  }

  public boolean isStopped() {
    return reason != null;
  }

  boolean hasTimedOut() {
    return reason == Reason.TIMEOUT;
  }

  /** Whether the run has gone, or is going, to another worker. */
  boolean hasLostItsRun() {
    return reason == Reason.LEASE_LOST || reason == Reason.SHUTDOWN;
  }

  synchronized void extendTimeout(long millis) {
    deadline = Math.min(deadline + millis, Long.MAX_VALUE / 4);
  }

  /** Where the handler was when it timed out. */
  synchronized List<String> stackAtTimeout() {
    return stackAtTimeout;
  }

  /**
   * Returns the handler's stack if it is still executing this long after it was stopped. The stack
   * is returned only once.
   */
  public synchronized Optional<List<String>> stackIfIgnoredFor(long nanos) {
    if (reportedAsIgnored
        || reason == null
        || thread == null
        || System.nanoTime() - stoppedAt < nanos) {
      return Optional.empty();
    }
    reportedAsIgnored = true;
    return Optional.of(Failures.frames(thread.getStackTrace()));
  }

  private synchronized void checkDeadline() {
    if (thread == null || reason != null) {
      return;
    }
    if (timers.ticks() < deadline) {
      timer = timers.at(deadline, this::checkDeadline);
    } else {
      stackAtTimeout = Failures.frames(thread.getStackTrace());
      stop(Reason.TIMEOUT);
    }
  }

  /** Why a handler is told to give up. */
  public enum Reason {
    TIMEOUT,
    CANCEL,
    LEASE_LOST,
    SHUTDOWN
  }
}
