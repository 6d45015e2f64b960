package dev.errand.core.internal.worker;

import dev.errand.Task;
import dev.errand.WorkerService;
import dev.errand.core.internal.attempt.Binding;
import dev.errand.core.internal.platform.Timers;
import dev.errand.core.internal.schedule.ScheduleDefinition;
import dev.errand.spi.WorkerSpec;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ThreadFactory;
import org.jspecify.annotations.Nullable;

/**
 * What a worker was started with.
 *
 * @param name null for that of the host
 * @param bindings by name and by alias
 * @param schedules to put at the start, by name
 * @param queues the weight of each
 * @param prefetch negative for the default
 */
record WorkerSettings(
    @Nullable String name,
    ThreadFactory threadFactory,
    Map<String, Binding<?, ?>> bindings,
    Map<String, ScheduleDefinition> schedules,
    Map<String, Integer> queues,
    List<WorkerService> services,
    int concurrency,
    int prefetch,
    Duration lease,
    Duration gracePeriod,
    boolean closeOnShutdown) {

  WorkerSpec spec() {
    return new WorkerSpec(
        List.copyOf(queues.keySet()), Set.copyOf(bindings.keySet()), Timers.millis(lease));
  }

  Map<String, String> workflowFingerprints() {
    Map<String, String> fingerprints = new TreeMap<>();
    for (Binding<?, ?> binding : bindings.values()) {
      if (binding.driver() != null) {
        fingerprints.put(binding.task().name(), binding.driver().fingerprint());
      }
    }
    return fingerprints;
  }

  /** Each task once, in order of name. */
  List<Task<?, ?>> tasks() {
    return bindings.values().stream()
        .<Task<?, ?>>map(Binding::task)
        .distinct()
        .sorted(Comparator.comparing(Task::name))
        .toList();
  }
}
