package dev.errand.workflow;

import dev.errand.Failure;
import dev.errand.Retry;
import java.time.Duration;
import java.util.function.Function;

/**
 * A step that executes as a run, or as a run for each item of a list.
 *
 * @param <T> the type of the value
 */
public interface TaskStep<T> extends Step<T> {
  /** Overrides the retry policy of the step's task, and returns this step. */
  TaskStep<T> retry(Retry retry);

  /**
   * Overrides the timeout of the step's task, and returns this step.
   *
   * @throws IllegalArgumentException if the timeout is not positive
   */
  TaskStep<T> timeout(Duration timeout);

  /**
   * Adds a path to take if this step fails for good or is cancelled. The returned step has this
   * step's result if it succeeds, and otherwise the value of the fallback path. Later steps must
   * use the returned step, and not this one.
   *
   * @param path defines the fallback, given a step whose value is the failure. It is called now,
   *     but the steps that it adds run only after a failure.
   * @throws IllegalArgumentException if this step already has a fallback, or is outside the branch
   *     being defined
   */
  Step<T> fallback(Function<Step<Failure>, Step<? extends T>> path);

  /** As {@link #fallback}, with a constant value in place of a path. */
  Step<T> fallbackTo(T value);
}
