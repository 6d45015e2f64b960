package dev.errand.dashboard;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.errand.Admin;
import dev.errand.admin.QueueInfo;
import dev.errand.admin.WorkerInfo;
import dev.errand.dashboard.Messages.Changed;
import dev.errand.dashboard.Messages.Named;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** Lists, pauses, resumes and clears queues. */
final class QueueRoutes {
  private final Admin admin;

  QueueRoutes(Admin admin) {
    this.admin = admin;
  }

  record Queue(
      String name,
      long running,
      long queued,
      long waiting,
      long scheduled,
      boolean paused,
      @JsonPropertyDescription("The live workers that serve it.") long workers,
      Optional<Integer> maxLength,
      Optional<Duration> timeToLive) {

    static List<Queue> of(List<QueueInfo> queues, List<WorkerInfo> workers) {
      return queues.stream().map(queue -> of(queue, workers)).toList();
    }

    private static Queue of(QueueInfo queue, List<WorkerInfo> workers) {
      OptionalInt maxLength = queue.maxLength();
      return new Queue(
          queue.name(),
          queue.running(),
          queue.queued(),
          queue.waiting(),
          queue.scheduled(),
          queue.paused(),
          workers.stream().filter(worker -> worker.queues().containsKey(queue.name())).count(),
          maxLength.stream().boxed().findFirst(),
          queue.timeToLive());
    }
  }

  record QueueList(List<Queue> items) {}

  record Cleared(long count) {}

  List<Route> routes() {
    return List.of(
        Route.get(
            "/queues",
            "Lists the queues.",
            QueueList.class,
            request -> new QueueList(Queue.of(admin.queues().list(), admin.workers()))),
        Route.post(
            "/queues/pause",
            "Stops all workers from claiming from a queue.",
            Named.class,
            Changed.class,
            (request, queue) -> setPaused(queue.name(), true)),
        Route.post(
            "/queues/resume",
            "Undoes a pause.",
            Named.class,
            Changed.class,
            (request, queue) -> setPaused(queue.name(), false)),
        Route.post(
            "/queues/clear",
            "Cancels and deletes a queue's scheduled, waiting and queued runs.",
            Named.class,
            Cleared.class,
            (request, queue) -> new Cleared(admin.queues().clear(queue.name()))));
  }

  private Changed setPaused(String queue, boolean paused) {
    boolean before = admin.queues().get(queue).paused();
    if (paused) {
      admin.queues().pause(queue);
    } else {
      admin.queues().resume(queue);
    }
    return new Changed(before != paused);
  }
}
