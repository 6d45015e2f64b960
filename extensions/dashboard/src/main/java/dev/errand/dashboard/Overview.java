package dev.errand.dashboard;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.errand.admin.WorkerInfo;
import dev.errand.dashboard.QueueRoutes.Queue;
import dev.errand.dashboard.internal.Gauges;
import dev.errand.dashboard.internal.SharedRead;
import java.time.Duration;
import java.util.List;

/** The namespace in numbers. */
record Overview(
    List<Queue> queues,
    long deadLetters,
    int workers,
    @JsonPropertyDescription("That of all workers together.") long concurrency,
    int strikes,
    int schedules) {
  private static final Duration READ_TIMEOUT = Duration.ofSeconds(5);

  static Overview of(SharedRead<Gauges> gauges) {
    Gauges now = gauges.get(READ_TIMEOUT);
    return new Overview(
        Queue.of(now.queues(), now.workers()),
        now.deadLetters(),
        now.workers().size(),
        now.workers().stream().mapToLong(WorkerInfo::concurrency).sum(),
        now.strikes(),
        now.schedules());
  }
}
