package dev.errand.internal;

import dev.errand.Task;
import java.util.Collections;
import java.util.Set;
import java.util.WeakHashMap;

/**
 * Records which {@link Task} objects represent workflows, since neither a task nor its calls show
 * that.
 */
public final class WorkflowTasks {
  private static final Set<Task<?, ?>> TASKS =
      Collections.synchronizedSet(Collections.newSetFromMap(new WeakHashMap<>()));

  private WorkflowTasks() {}

  /** Registers the task of a workflow. The reference is weak. */
  public static void add(Task<?, ?> task) {
    TASKS.add(task);
  }

  /** Whether this is the task of a workflow. */
  public static boolean contains(Task<?, ?> task) {
    return TASKS.contains(task);
  }
}
