package dev.errand.redis.internal;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import java.time.Duration;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;

/**
 * Bounds the waits of one request. An interrupt does not end a wait, and the thread's interrupt
 * flag stays set: a worker must still record an outcome on a thread that was interrupted.
 */
final class Deadline {
  private final Duration length;
  private final long end;

  Deadline(Duration length) {
    this.length = length;
    this.end = System.nanoTime() + length.toNanos();
  }

  long nanosLeft() {
    return Math.max(0, end - System.nanoTime());
  }

  boolean hasPassed() {
    return nanosLeft() == 0;
  }

  /** Waits for the value. A cancelled future counts as a failed one. */
  <T> T await(Future<T> future) throws ExecutionException, TimeoutException {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return future.get(nanosLeft(), NANOSECONDS);
        } catch (InterruptedException e) {
          interrupted = true;
        } catch (CancellationException e) {
          throw new ExecutionException(e);
        } catch (TimeoutException e) {
          throw new TimeoutException("no answer within " + length.toMillis() + " ms");
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  /** Waits for the future to end in any way, and tells whether it did. */
  boolean awaitEnd(Future<?> future) {
    try {
      await(future);
      return true;
    } catch (ExecutionException | TimeoutException e) {
      return future.isDone();
    }
  }

  /** Sleeps for the period, or until the deadline if that comes first. */
  void pause(Duration period) {
    new Deadline(Duration.ofNanos(Math.min(period.toNanos(), nanosLeft())))
        .awaitEnd(new CompletableFuture<>());
  }
}
