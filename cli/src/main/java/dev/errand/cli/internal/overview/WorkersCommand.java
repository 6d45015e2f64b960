package dev.errand.cli.internal.overview;

import dev.errand.Errand;
import dev.errand.admin.WorkerInfo;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;

/** {@code errand workers}. */
@Command(
    name = "workers",
    description = "Lists the live workers.",
    footer = {"  errand workers", "  errand workers --json | jq .tasks"})
public final class WorkersCommand extends BackendCommand {
  @Override
  protected int run(Errand errand, Output out) {
    new Listing<WorkerInfo>("No live workers.", AdminJson::worker)
        .text("WORKER", WorkerInfo::id)
        .text("STARTED", worker -> Formats.time(worker.startedAt()))
        .number("CONCURRENCY", WorkerInfo::concurrency)
        .number("TASKS", worker -> worker.tasks().size())
        .text("QUEUES", WorkersCommand::queues)
        .print(out, errand.admin().workers());
    return ExitCode.OK;
  }

  private static String queues(WorkerInfo worker) {
    return worker.queues().entrySet().stream()
        .map(queue -> queue.getKey() + (queue.getValue() == 1 ? "" : "=" + queue.getValue()))
        .collect(Collectors.joining(", "));
  }
}
