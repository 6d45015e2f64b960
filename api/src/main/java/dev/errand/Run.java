package dev.errand;

import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/**
 * A handle to a submitted run, with which to await, watch or cancel it. The handle caches nothing:
 * every method except {@link #id} and {@link #disposition} asks the backend, and reports {@link
 * RunExpiredException} once the run is past its retention. A wait continues through an outage of
 * the backend.
 *
 * @param <R> the type of the result
 */
public interface Run<R> {
  /** Returns the run's id: 26 characters that sort by the time of submission. */
  String id();

  /**
   * Returns what became of the call when it was submitted. A handle that was looked up returns
   * {@link Disposition#ACCEPTED}.
   */
  Disposition disposition();

  /**
   * Waits for the run to end, and returns its result. The result is null for a task that has none.
   *
   * @param limit how long to wait
   * @throws RunFailedException if the run failed
   * @throws RunCancelledException if the run was cancelled
   * @throws TimeoutException if the run has not ended within the limit; the run continues
   */
  R await(Duration limit) throws InterruptedException, TimeoutException;

  /**
   * Waits for the run to end, and returns how it ended. Unlike {@link #await}, this does not throw
   * for a failed or cancelled run.
   *
   * @param limit how long to wait
   * @throws TimeoutException if the run has not ended within the limit; the run continues
   */
  Outcome<R> outcome(Duration limit) throws InterruptedException, TimeoutException;

  /**
   * Returns a stage that completes with the outcome when the run ends, without blocking a thread. A
   * failed or cancelled run completes it normally too. Cancelling the stage does not cancel the
   * run.
   */
  CompletionStage<Outcome<R>> completion();

  /** Reads the run's current status from the backend. */
  RunStatus status();

  /**
   * Calls the watcher with the current status, then with each change of state, attempt or progress,
   * and last with the ending. Changes that come close together may be reported as one. The calls
   * are made in order, on one of Errand's threads.
   *
   * @return a subscription whose closing stops the calls
   */
  Subscription watch(Consumer<? super RunStatus> watcher);

  /**
   * Cancels the run at once. A handler that is executing is interrupted, and keeps the run's key
   * and limits until it returns.
   *
   * @return false if the run had already ended
   */
  boolean cancel();
}
