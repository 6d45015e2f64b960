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

/** Reads the tasks and other details that the live workers publish with their heartbeats. */
public final class Catalogue {
  private static final long CACHE_NANOS = 1_000_000_000;

  private final TaskStore store;

  /**
   * Each task by name and by alias. An entry outlives its workers, so calls still reach the right
   * queue during a deploy.
   */
  private final Map<String, TaskInfo> routes = new ConcurrentHashMap<>();

  private volatile long readAt = System.nanoTime() - CACHE_NANOS;

  public Catalogue(TaskStore store) {
    this.store = store;
  }

  /** Returns the live workers, in order of id. */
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

  /**
   * Returns the tasks in order of name. Where workers disagree about a task, the one that started
   * last wins.
   */
  public List<TaskInfo> tasks() {
    Map<String, TaskInfo> tasks = new TreeMap<>();
    workers().stream()
        .sorted(Comparator.comparing(WorkerInfo::startedAt))
        .forEach(
            worker ->
                worker.tasks().forEach(task -> tasks.merge(task.name(), task, Catalogue::prefer)));
    return List.copyOf(tasks.values());
  }

  /** Reloads the cache behind {@link #route}, if it is stale or lacks one of these names. */
  public void refresh(Collection<String> names) {
    refresh(names, store);
  }

  /** As {@link #refresh(Collection)}, reading from this store or view if it must read. */
  void refresh(Collection<String> names, TaskStore from) {
    if (System.nanoTime() - readAt >= CACHE_NANOS || !routes.keySet().containsAll(names)) {
      List<TaskInfo> tasks = new Catalogue(from).tasks();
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

  /**
   * Returns the cached queue and priority of a task, or the defaults if no worker has published it.
   */
  public TaskInfo route(String name) {
    TaskInfo task = routes.get(name);
    return task != null
        ? task
        : new TaskInfo(name, List.of(), Task.DEFAULT_QUEUE, Priority.NORMAL, "{}");
  }
}
