package dev.errand.dashboard;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.errand.Admin;
import dev.errand.admin.Activity;
import dev.errand.admin.TaskInfo;
import dev.errand.admin.WorkerInfo;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Lists the live workers, and their tasks. */
final class WorkerRoutes {
  private final Admin admin;

  WorkerRoutes(Admin admin) {
    this.admin = admin;
  }

  record Worker(
      String id,
      Instant startedAt,
      Optional<Instant> heartbeatAt,
      int concurrency,
      @JsonPropertyDescription("The runs that it held at its heartbeat.") int running,
      @JsonPropertyDescription("With their weights.") Map<String, Integer> queues,
      List<String> tasks) {
    static Worker of(WorkerInfo worker) {
      return new Worker(
          worker.id(),
          worker.startedAt(),
          Optional.ofNullable(worker.activity()).map(Activity::at),
          worker.concurrency(),
          worker.running(),
          worker.queues(),
          worker.tasks().stream().map(TaskInfo::name).toList());
    }
  }

  record WorkerList(List<Worker> items) {}

  record Task(
      String name,
      List<String> aliases,
      String queue,
      int priority,
      @JsonPropertyDescription("A JSON Schema, as text.") String payloadSchema) {
    static Task of(TaskInfo task) {
      return new Task(
          task.name(), task.aliases(), task.queue(), task.priority().level(), task.payloadSchema());
    }
  }

  record TaskList(List<Task> items) {}

  List<Route> routes() {
    return List.of(
        Route.get(
            "/workers",
            "Lists the live workers.",
            WorkerList.class,
            request -> new WorkerList(admin.workers().stream().map(Worker::of).toList())),
        Route.get(
            "/tasks",
            "Lists the tasks that the live workers handle.",
            TaskList.class,
            request -> new TaskList(admin.catalogue().stream().map(Task::of).toList())));
  }
}
