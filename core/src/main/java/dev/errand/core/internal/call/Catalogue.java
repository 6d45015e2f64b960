package dev.errand.core.internal.call;

import dev.errand.Priority;
import dev.errand.Task;
import dev.errand.admin.TaskInfo;
import dev.errand.admin.WorkerInfo;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.spi.TaskStore;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;

/** Reads what the live workers have published. */
public final class Catalogue {
  private static final long FRESH_NANOS = 1_000_000_000;

  private final TaskStore store;

  /** By name and by alias. An entry outlasts its workers, so that a deploy misroutes no call. */
  private final Map<String, TaskInfo> routes = new ConcurrentHashMap<>();

  private volatile long readAt = System.nanoTime() - FRESH_NANOS;

  public Catalogue(TaskStore store) {
    this.store = store;
  }

  /** In order of id. */
  public List<WorkerInfo> workers() {
    return store.workers().live().stream()
        .map(description -> RecordCodec.read(description, WorkerInfo.class))
        .sorted(Comparator.comparing(WorkerInfo::id))
        .toList();
  }

  /** As {@link #workers}, with all that each has published. */
  public List<WorkerDescription> descriptions() {
    return store.workers().live().stream().map(WorkerDescription::read).toList();
  }

  /** Where workers differ about a task, the one that started last is right. */
  public List<TaskInfo> tasks() {
    Map<String, TaskInfo> tasks = new TreeMap<>();
    workers().stream()
        .sorted(Comparator.comparing(WorkerInfo::startedAt))
        .forEach(
            worker ->
                worker.tasks().forEach(task -> tasks.merge(task.name(), task, Catalogue::prefer)));
    return List.copyOf(tasks.values());
  }

  /** Makes {@link #route} good for these names. */
  public void refresh(Collection<String> names) {
    if (System.nanoTime() - readAt >= FRESH_NANOS || !routes.keySet().containsAll(names)) {
      List<TaskInfo> tasks = tasks();
      tasks.forEach(task -> routes.put(task.name(), task));
      tasks.forEach(task -> task.aliases().forEach(alias -> routes.put(alias, task)));
      readAt = System.nanoTime();
    }
  }

  /** A built-in task stays on the default queue while any worker has it there. */
  private static TaskInfo prefer(TaskInfo older, TaskInfo newer) {
    return BuiltInNames.has(older.name()) && older.queue().equals(Task.DEFAULT_QUEUE)
        ? older
        : newer;
  }

  public TaskInfo route(String name) {
    TaskInfo task = routes.get(name);
    return task != null
        ? task
        : new TaskInfo(name, List.of(), Task.DEFAULT_QUEUE, Priority.NORMAL, "{}");
  }
}
