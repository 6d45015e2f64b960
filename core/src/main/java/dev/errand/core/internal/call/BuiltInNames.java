package dev.errand.core.internal.call;

import static dev.errand.BuiltInTasks.FAIL;
import static dev.errand.BuiltInTasks.SLEEP;
import static dev.errand.BuiltInTasks.TRACE;

import dev.errand.BuiltInTasks;
import dev.errand.Task;
import java.util.Set;

/** Recognizes the {@link BuiltInTasks} by name. */
public final class BuiltInNames {
  private static final Set<String> NAMES = Set.of(TRACE.name(), FAIL.name(), SLEEP.name());

  private BuiltInNames() {}

  public static boolean has(String name) {
    return NAMES.contains(name);
  }

  /** Whether this is a built-in task whose queue must be looked up in the catalogue. */
  static boolean needsRoute(Task<?, ?> task) {
    return has(task.name()) && task.queue().equals(Task.DEFAULT_QUEUE);
  }
}
