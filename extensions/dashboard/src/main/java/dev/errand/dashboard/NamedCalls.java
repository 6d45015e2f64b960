package dev.errand.dashboard;

import dev.errand.Admin;
import dev.errand.BuiltInTasks;
import dev.errand.Call;
import dev.errand.internal.Text;
import java.util.Optional;
import java.util.Set;

/**
 * Makes calls by task name. Refuses an unknown task with no queue, since a mistyped name would
 * leave a run that no worker claims.
 */
final class NamedCalls {
  private static final Set<String> BUILT_IN =
      Set.of(BuiltInTasks.TRACE.name(), BuiltInTasks.FAIL.name(), BuiltInTasks.SLEEP.name());

  private NamedCalls() {}

  static Call<String> of(
      Admin admin, String task, Optional<String> payload, Optional<String> queue) {
    Call<String> call = Call.named(task, payload.orElse("null"));
    if (queue.isPresent()) {
      return call.queue(queue.get());
    }
    if (!BUILT_IN.contains(task)
        && admin.catalogue().stream()
            .noneMatch(known -> known.name().equals(task) || known.aliases().contains(task))) {
      throw new IllegalArgumentException(
          "No live worker handles the task %s. Check its name, or say which queue it goes to."
              .formatted(Text.quote(task)));
    }
    return call;
  }
}
