package dev.errand.cli.internal.overview;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Errand;
import dev.errand.admin.TaskInfo;
import dev.errand.admin.WorkerInfo;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.KnownTasks;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

/** {@code errand tasks}. */
@Command(
    name = "tasks",
    description = "Lists the tasks that live workers handle, and the built-in ones.",
    footer = {"  errand tasks", "  errand tasks --json | jq '{name, payloadSchema}'"})
public final class TasksCommand extends BackendCommand {
  @Override
  protected int run(Errand errand, Output out) {
    List<WorkerInfo> workers = errand.admin().workers();
    Function<TaskInfo, Long> workerCount =
        task ->
            workers.stream()
                .filter(it -> it.tasks().stream().anyMatch(own -> own.name().equals(task.name())))
                .count();
    new Listing<TaskInfo>("", task -> AdminJson.task(task).put("workers", workerCount.apply(task)))
        .text("TASK", TaskInfo::name)
        .text("QUEUE", TaskInfo::queue)
        .number("PRIORITY", task -> task.priority().level())
        .number("WORKERS", workerCount::apply)
        .text("PAYLOAD", task -> outline(JsonText.value(task.payloadSchema())))
        .print(out, new KnownTasks(errand.admin()).all());
    return ExitCode.OK;
  }

  /** Such as {tenant: string, width: integer}. */
  private static String outline(JsonNode schema) {
    if (!schema.has("properties")) {
      return type(schema);
    }
    return schema.path("properties").properties().stream()
        .map(field -> field.getKey() + ": " + type(field.getValue()))
        .collect(Collectors.joining(", ", "{", "}"));
  }

  private static String type(JsonNode schema) {
    return schema.path("type").isTextual() ? schema.path("type").asText() : "any";
  }
}
