package dev.errand;

/**
 * How a run ended: it succeeded, failed or was cancelled.
 *
 * @param <R> the type of the result
 */
public sealed interface Outcome<R> {
  /**
   * The handler returned.
   *
   * @param value what it returned, which is null for a task with no result
   */
  record Succeeded<R>(R value) implements Outcome<R> {}

  /**
   * The run is a dead letter.
   *
   * @param reason why it gets no further attempt
   * @param failure what went wrong last
   */
  record Failed<R>(FailureReason reason, Failure failure) implements Outcome<R> {}

  /**
   * The run was cancelled.
   *
   * @param reason why it was cancelled
   * @param message the reason in words, for a person to read
   */
  record Cancelled<R>(CancelReason reason, String message) implements Outcome<R> {}
}
