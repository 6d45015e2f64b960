package dev.errand;

import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Wraps every call of a handler, for example to set up a logging context or a transaction. It runs
 * on the handler's thread and within the attempt's timeout. The first middleware added is the
 * outermost.
 */
@FunctionalInterface
public interface AttemptMiddleware {
  /**
   * Executes one attempt, usually by calling {@code next}.
   *
   * @param payload the payload, or null if the task has none
   * @param next the remaining middleware and the handler
   * @return the result, of the task's type
   * @throws Exception to fail the attempt, as a handler would
   */
  @Nullable Object around(
      TaskContext context, @Nullable Object payload, Callable<@Nullable Object> next)
      throws Exception;
}
