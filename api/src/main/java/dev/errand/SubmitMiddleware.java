package dev.errand;

import java.util.List;
import java.util.function.Function;

/**
 * Wraps every {@link Errand#submit} and {@link Errand#submitAll}, for example to add a header. It
 * also wraps a handler's {@link TaskContext#submit}. It runs on the caller's thread, and the first
 * middleware added is the outermost.
 */
@FunctionalInterface
public interface SubmitMiddleware {
  /**
   * Passes the calls to {@code next}, changed or not, or throws to reject them all.
   *
   * @param calls the calls, of which a {@code submit} has one. A changed call must keep its
   *     position and its result type.
   * @param next submits calls, and returns a run for each
   * @return the runs that {@code next} returned
   */
  List<Run<?>> around(List<Call<?>> calls, Function<List<Call<?>>, List<Run<?>>> next);
}
