package dev.errand;

import static java.util.Objects.requireNonNull;

import org.jspecify.annotations.Nullable;

/**
 * Does the work of a task. A run can execute more than once, for example after its worker dies, so
 * make the work safe to repeat. The handler's thread is interrupted when the attempt times out, the
 * run is cancelled, the worker loses its lease, or the grace period of a closing worker ends.
 *
 * @param <P> the type of the payload
 * @param <R> the type of the result
 */
@FunctionalInterface
public interface TaskHandler<P, R> {
  /**
   * Executes one attempt.
   *
   * @return the result, or null if the task has none
   * @throws Exception to fail the attempt; see also {@link RetryAfterException} and {@link
   *     DoNotRetryException}
   */
  @Nullable R handle(P payload, TaskContext context) throws Exception;

  /** Adapts a method or lambda that returns nothing to the handler of a task with no result. */
  static <P> TaskHandler<P, Void> of(NoResult<? super P> work) {
    requireNonNull(work, "work");
    return (payload, context) -> {
      work.handle(payload, context);
      return null;
    };
  }

  /**
   * Does the work of a task that has no result.
   *
   * @param <P> the type of the payload
   */
  @FunctionalInterface
  interface NoResult<P> {
    /** As {@link TaskHandler#handle}. */
    void handle(P payload, TaskContext context) throws Exception;
  }
}
