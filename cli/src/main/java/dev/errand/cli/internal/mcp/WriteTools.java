package dev.errand.cli.internal.mcp;

import static dev.errand.cli.internal.mcp.Parameter.text;
import static dev.errand.cli.internal.mcp.Tool.Effect.ADDS;
import static dev.errand.cli.internal.mcp.Tool.Effect.DESTROYS;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.Admin;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Schedule;
import dev.errand.Schedules;
import dev.errand.admin.ScheduleInfo;
import dev.errand.admin.TaskInfo;
import dev.errand.cli.internal.input.KnownTasks;
import dev.errand.cli.internal.input.Names;
import dev.errand.cli.internal.input.NotFoundException;
import dev.errand.cli.internal.input.Times;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.submit.SubmitResults;
import dev.errand.core.CronPreview;
import dev.errand.internal.Text;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Optional;

/**
 * The tools that change something. Each asks the {@link WritePermission} about the task that it
 * touches.
 */
final class WriteTools {
  private static final Parameter TASK = text("task", "A name from list_tasks.").asRequired();
  private static final Parameter PAYLOAD =
      Parameter.any("payload", "A JSON value that fits the task's payloadSchema in list_tasks.");
  private static final Parameter SCHEDULE = text("name", "The name of the schedule.").asRequired();

  private final Errand errand;
  private final Admin admin;
  private final WritePermission permission;

  WriteTools(Errand errand, WritePermission permission) {
    this.errand = errand;
    this.admin = errand.admin();
    this.permission = permission;
  }

  List<Tool> all() {
    return List.of(
        new Tool(
            "submit_task",
            ADDS,
            "Submits a run of a task, now or for later, and gives its id. Give a key, so that a"
                + " call that is repeated adds no second run.",
            List.of(
                TASK,
                PAYLOAD,
                text("key", "Names the run. While it is open, the same task and key add nothing."),
                text("after", "A delay, such as 90s, 5m, 2d or PT5M. Not with at."),
                text("at", "When it is due, such as 2027-03-13T09:00:00Z. Not with after."),
                Parameter.typed(
                    "replace", "boolean", "With key: the open run gets this payload and time.")),
            this::submit),
        new Tool(
            "cancel_run",
            DESTROYS,
            "Cancels a run for good, and interrupts its handler if that is executing.",
            ReadTools.RUN,
            this::cancel),
        new Tool(
            "replay_dead_letter",
            ADDS,
            "Runs a dead letter again, with the same payload and all of its attempts.",
            List.of(text("id", "An id from list_dead_letters.").asRequired()),
            this::replay),
        new Tool(
            "put_schedule",
            DESTROYS,
            "Stores a schedule, in place of any with its name. Give either cron or every.",
            List.of(
                SCHEDULE,
                TASK,
                PAYLOAD,
                text(
                    "cron",
                    "A cron expression of 5 fields, such as 30 2 * * *. Put quartz: or spring: before one that was written for those."),
                text("zone", "The time zone of cron, such as Europe/Paris. The default is UTC."),
                text("every", "A period, such as 15m.")),
            this::putSchedule),
        new Tool(
            "remove_schedule",
            DESTROYS,
            "Deletes a schedule. A run that it has submitted goes on.",
            List.of(SCHEDULE),
            this::removeSchedule));
  }

  private ObjectNode submit(Arguments arguments) {
    if (arguments.value("after").isPresent() && arguments.value("at").isPresent()) {
      throw new IllegalArgumentException("Give the argument after or at, and not both.");
    }
    if (arguments.flag("replace") && arguments.value("key").isEmpty()) {
      throw new IllegalArgumentException("The argument replace needs a key, to find the run.");
    }
    Call<String> call = call(arguments);
    call = arguments.read("key", call::key).orElse(call);
    call = arguments.read("after", Times::duration).map(call::after).orElse(call);
    call = arguments.read("at", Times::instant).map(call::at).orElse(call);
    call = arguments.flag("replace") ? call.replacing() : call;
    Run<String> run = errand.submit(call);
    Optional<String> refusal = SubmitResults.refusal(run.disposition());
    if (refusal.isPresent()) {
      throw new ErrandException(refusal.get());
    }
    return SubmitResults.json(call, run).retain("id", "task", "key", "state", "disposition");
  }

  private ObjectNode cancel(Arguments arguments) {
    Run<String> run = arguments.run(admin);
    permission.require(run.status().task(), new KnownTasks(admin));
    if (!run.cancel()) {
      throw new ErrandException(
          "Run " + run.id() + " has ended already, as " + run.status().state() + ".");
    }
    return Replies.brief(run.status());
  }

  private ObjectNode replay(Arguments arguments) {
    String id = Names.runId(arguments.given("id"));
    Optional<RunStatus> letter = admin.deadLetters().get(id);
    letter.ifPresent(run -> permission.require(run.task(), new KnownTasks(admin)));
    if (letter.isEmpty() || !admin.deadLetters().replay(id)) {
      throw new NotFoundException(
          Text.quote(id) + " is not the id of a dead letter. Take one from list_dead_letters.");
    }
    return JsonText.object().put("id", id).put("task", letter.get().task()).put("replayed", true);
  }

  private ObjectNode putSchedule(Arguments arguments) {
    String name = arguments.given("name");
    Optional<String> cron = arguments.text("cron");
    Optional<Duration> every = arguments.read("every", Times::duration);
    Optional<ZoneId> zone = arguments.read("zone", Times::zone);
    if (cron.isPresent() == every.isPresent() || (zone.isPresent() && cron.isEmpty())) {
      throw new IllegalArgumentException("Give either cron, with a zone if needed, or every.");
    }
    Call<String> call = call(arguments);
    Schedules schedules = errand.schedules();
    schedules.get(name).ifPresent(old -> permission.require(old.task(), new KnownTasks(admin)));
    schedules.put(
        every.isPresent()
            ? Schedule.every(name, every.get(), call)
            : Schedule.cron(name, cron.orElseThrow(), zone.orElse(ZoneId.of("UTC")), call));
    ObjectNode stored = AdminJson.schedule(existing(name));
    cron.map(CronPreview::warnings).orElse(List.of()).forEach(stored.putArray("warnings")::add);
    return stored;
  }

  private ObjectNode removeSchedule(Arguments arguments) {
    ScheduleInfo schedule = existing(arguments.given("name"));
    permission.require(schedule.task(), new KnownTasks(admin));
    return JsonText.object()
        .put("name", schedule.name())
        .put("removed", errand.schedules().remove(schedule.name()));
  }

  private ScheduleInfo existing(String name) {
    Schedules schedules = errand.schedules();
    return schedules
        .get(name)
        .orElseThrow(
            () ->
                NotFoundException.named(
                    "schedule", name, schedules.list().stream().map(ScheduleInfo::name).toList()));
  }

  private Call<String> call(Arguments arguments) {
    KnownTasks known = new KnownTasks(admin);
    TaskInfo task = known.require(arguments.given("task"), "Take a name from list_tasks.");
    permission.require(task.name(), known);
    JsonNode payload = arguments.value("payload").orElse(JsonNodeFactory.instance.nullNode());
    return Call.named(task.name(), Payloads.check(task, payload));
  }
}
