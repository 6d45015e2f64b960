package dev.errand.admin;

import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A live worker, as of its last heartbeat.
 *
 * @param id its id: its host or configured name, its process id, and a random part
 * @param startedAt when it started, by its own clock
 * @param concurrency how many handlers it may execute at once
 * @param queues the queues that it serves, with their weights
 * @param tasks the tasks that it handles
 * @param running the number of runs that it holds, including prefetched ones
 * @param activity what it did lately, or null from a worker that does not report this
 */
public record WorkerInfo(
    String id,
    Instant startedAt,
    int concurrency,
    Map<String, Integer> queues,
    List<TaskInfo> tasks,
    int running,
    @Nullable Activity activity) {
  /** Copies the collections. */
  public WorkerInfo {
    queues = Collections.unmodifiableMap(new TreeMap<>(queues));
    tasks = List.copyOf(tasks);
  }
}
