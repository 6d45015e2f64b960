package dev.errand.workflow;

import java.util.function.Function;

/**
 * A placeholder for a value that a workflow's run will have: its payload, the result of a step, or
 * something computed from these. Only a {@link Flow} creates steps, and they can be used only while
 * their workflow is being defined.
 *
 * @param <T> the type of the value
 */
public interface Step<T> {
  /**
   * Returns a step whose value is the function applied to this step's value. The result is not
   * stored, and any worker may call the function again. So it must be quick, and always give the
   * same result for the same input. If it throws, the workflow becomes a dead letter.
   */
  <U> Step<U> map(Function<? super T, ? extends U> function);

  /**
   * Returns a step with this step's value, which completes only when the others have completed too.
   */
  Step<T> after(Step<?>... others);
}
