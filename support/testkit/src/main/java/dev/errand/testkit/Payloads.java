package dev.errand.testkit;

import dev.errand.Call;
import dev.errand.Task;
import dev.errand.internal.Text;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Gives recorded payloads back their type. */
final class Payloads {
  private Payloads() {}

  /** The payloads of the task's calls. A call by name has only JSON text, and is left out. */
  static <P> List<P> of(Task<P, ?> task, List<Call<?>> calls) {
    return calls.stream()
        .filter(call -> call.task().isPresent() && call.taskName().equals(task.name()))
        .map(call -> typed(task, call.task().orElseThrow(), call.payload()))
        .toList();
  }

  @SuppressWarnings({
    "unchecked",
    "NullAway"
  }) // The types are equal, and null is the value of Void.
  private static <P> P typed(Task<P, ?> task, Task<?, ?> called, @Nullable Object payload) {
    if (!called.payloadType().type().equals(task.payloadType().type())) {
      throw new AssertionError(
          "The task %s was called with a %s, not a %s."
              .formatted(Text.quote(task.name()), called.payloadType(), task.payloadType()));
    }
    return (P) payload;
  }
}
