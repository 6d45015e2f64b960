package dev.errand.cli.internal.mcp;

import static dev.errand.cli.internal.mcp.Parameter.CURSOR;
import static dev.errand.cli.internal.mcp.Parameter.LIMIT;
import static dev.errand.cli.internal.mcp.Parameter.text;
import static dev.errand.cli.internal.mcp.Tool.Effect.READS;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.Admin;
import dev.errand.Errand;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.admin.DeadLetters;
import dev.errand.admin.QueueInfo;
import dev.errand.admin.RunFilter;
import dev.errand.admin.ScheduleInfo;
import dev.errand.admin.TaskInfo;
import dev.errand.admin.WorkerInfo;
import dev.errand.cli.internal.input.KnownQueues;
import dev.errand.cli.internal.input.KnownTasks;
import dev.errand.cli.internal.input.NotFoundException;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.json.RunJson;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The tools that change nothing. */
final class ReadTools {
  static final List<Parameter> RUN =
      List.of(
          text("id", "The id of the run. Or give task and key."),
          text("task", "With key, in place of id: the name of the task."),
          text("key", "With task, in place of id: takes the newest run with this key."));

  private static final List<String> STATES = Stream.of(RunState.values()).map(Enum::name).toList();

  private final Errand errand;
  private final Admin admin;
  private final @Nullable WritePermission permission;

  ReadTools(Errand errand, @Nullable WritePermission permission) {
    this.errand = errand;
    this.admin = errand.admin();
    this.permission = permission;
  }

  List<Tool> all() {
    Parameter timeout =
        text("timeout", "How long to wait, such as 90s. 30s by default, 5m at most.");
    return List.of(
        new Tool(
            "list_tasks",
            READS,
            "Lists the tasks that live workers handle, and the built-in ones, each with the JSON"
                + " Schema of its payload and whether this server may submit it.",
            List.of(LIMIT, CURSOR),
            this::listTasks),
        new Tool(
            "list_runs",
            READS,
            "Lists runs: open ones first, then those that ended lately. A page can be short or"
                + " empty and still have a nextCursor.",
            List.of(
                text("state", "Only runs in this state.").oneOf(STATES),
                text("queue", "Only runs of this queue."),
                text("task", "Only runs of this task."),
                LIMIT,
                CURSOR),
            this::listRuns),
        new Tool(
            "get_run",
            READS,
            "Gives one run with its state, payload, result, errors and steps.",
            RUN,
            arguments -> Replies.whole(arguments.run(admin).status())),
        new Tool(
            "explain_run",
            READS,
            "Says why a run has not started, and what would start it.",
            RUN,
            arguments -> explain(arguments.run(admin).id())),
        new Tool(
            "await_run",
            READS,
            "Waits for a run to end, reports its progress, and gives it as get_run does. If the"
                + " time runs out first, ended is false, and the run goes on.",
            Stream.concat(RUN.stream(), Stream.of(timeout)).toList(),
            this::await),
        new Tool(
            "queue_status",
            READS,
            "Counts the runs of each queue by state, with its live workers, and the dead letters.",
            List.of(text("queue", "Only this queue."), LIMIT, CURSOR),
            this::queueStatus),
        new Tool(
            "list_dead_letters",
            READS,
            "Lists the runs that failed for good, oldest first, each with its last error.",
            List.of(LIMIT, CURSOR),
            this::listDeadLetters),
        new Tool(
            "list_schedules",
            READS,
            "Lists the recurring work, with the next and last time of each schedule.",
            List.of(LIMIT, CURSOR),
            this::listSchedules));
  }

  /** One queue, with the number of its workers. */
  ObjectNode queue(String name) {
    return queue(existing(name), admin.workers());
  }

  private ObjectNode listTasks(Arguments arguments) {
    KnownTasks known = new KnownTasks(admin);
    Predicate<TaskInfo> writable =
        task -> permission != null && permission.allows(task.name(), known);
    return Replies.page(
        "tasks",
        known.all(),
        TaskInfo::name,
        task -> Replies.task(task).put("writable", writable.test(task)),
        arguments);
  }

  private ObjectNode listRuns(Arguments arguments) {
    RunFilter filter = RunFilter.all();
    filter = arguments.read("state", ReadTools::state).map(filter::inState).orElse(filter);
    filter = arguments.read("queue", filter::inQueue).orElse(filter);
    filter = arguments.read("task", filter::ofTask).orElse(filter);
    String cursor = arguments.text("cursor").orElse("");
    int limit = arguments.limit();
    return Replies.page(
        "runs", cursor.isEmpty() ? admin.runs(filter, limit) : admin.runs(filter, limit, cursor));
  }

  private ObjectNode explain(String id) {
    return RunJson.explanation(admin.explain(id).orElseThrow(() -> NotFoundException.run(id)));
  }

  private ObjectNode await(Arguments arguments) throws InterruptedException {
    Duration timeout =
        arguments.read("timeout", RunWaiter::timeout).orElse(RunWaiter.DEFAULT_TIMEOUT);
    RunStatus run = new RunWaiter(arguments.reporter()).await(arguments.run(admin), timeout);
    ObjectNode json = Replies.whole(run).put("ended", run.state().isEnded());
    return run.state().isEnded() ? json : json.set("explanation", explain(run.id()));
  }

  private ObjectNode queueStatus(Arguments arguments) {
    List<WorkerInfo> workers = admin.workers();
    List<QueueInfo> queues =
        arguments.text("queue").map(this::existing).map(List::of).orElseGet(admin.queues()::list);
    return Replies.page("queues", queues, QueueInfo::name, it -> queue(it, workers), arguments)
        .put("workers", workers.size())
        .put("deadLetters", admin.deadLetters().count());
  }

  private ObjectNode listDeadLetters(Arguments arguments) {
    DeadLetters dead = admin.deadLetters();
    String cursor = arguments.text("cursor").orElse("");
    int limit = arguments.limit();
    return Replies.page(
            "deadLetters", cursor.isEmpty() ? dead.list(limit) : dead.list(limit, cursor))
        .put("count", dead.count());
  }

  private ObjectNode listSchedules(Arguments arguments) {
    return Replies.page(
        "schedules", errand.schedules().list(), ScheduleInfo::name, AdminJson::schedule, arguments);
  }

  private QueueInfo existing(String name) {
    return KnownQueues.require(admin.queues(), name);
  }

  private static ObjectNode queue(QueueInfo queue, List<WorkerInfo> workers) {
    return AdminJson.queue(queue)
        .put(
            "workers",
            workers.stream().filter(it -> it.queues().containsKey(queue.name())).count());
  }

  private static RunState state(String text) {
    String name = text.toUpperCase(Locale.ROOT);
    if (!STATES.contains(name)) {
      throw new IllegalArgumentException("Give one of " + String.join(", ", STATES) + ".");
    }
    return RunState.valueOf(name);
  }
}
