package dev.errand.cli.internal.schedules;

import dev.errand.Errand;
import dev.errand.admin.ScheduleInfo;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.internal.Durations;
import picocli.CommandLine.Command;

/** {@code errand schedules list}, and {@code errand schedules} with no subcommand. */
@Command(
    name = "list",
    description = "Lists the schedules, with their next and last times.",
    footer = {"  errand schedules list", "  errand schedules list --json | jq -r .nextAt"})
abstract class SchedulesListCommand extends BackendCommand {
  @Override
  protected final int run(Errand errand, Output out) {
    new Listing<ScheduleInfo>("No schedules.", AdminJson::schedule)
        .text("SCHEDULE", ScheduleInfo::name)
        .text("TASK", ScheduleInfo::task)
        .text("WHEN", SchedulesListCommand::when)
        .text("STATE", schedule -> schedule.state().name())
        .text("NEXT", schedule -> schedule.nextAt().map(Formats::time).orElse("-"))
        .text("LAST RUN", schedule -> schedule.lastRunId().orElse("-"))
        .print(out, errand.schedules().list());
    return ExitCode.OK;
  }

  private static String when(ScheduleInfo schedule) {
    String interval = schedule.interval().map(Durations::show).orElse("");
    return switch (schedule.kind()) {
      case CRON -> schedule.expression().orElseThrow() + " in " + schedule.zone().orElseThrow();
      case EVERY -> "every " + interval;
      case PERPETUAL -> interval + " after each run";
    };
  }

  @Command(name = "list")
  static final class Subcommand extends SchedulesListCommand {}
}
