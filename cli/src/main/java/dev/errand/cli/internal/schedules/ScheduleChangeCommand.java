package dev.errand.cli.internal.schedules;

import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.Schedules;
import dev.errand.admin.ScheduleInfo;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.Confirmation;
import dev.errand.cli.internal.input.NotFoundException;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.json.RunJson;
import dev.errand.cli.internal.submit.SubmitResults;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.internal.Text;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The subcommands that act on one stored schedule. */
abstract class ScheduleChangeCommand extends BackendCommand {
  @Parameters(paramLabel = "NAME", description = "The schedule.")
  String name = "";

  /** False if there is no such schedule. */
  abstract boolean change(Schedules schedules, Output out);

  @Override
  protected final int run(Errand errand, Output out) {
    Schedules schedules = errand.schedules();
    if (!change(schedules, out)) {
      throw NotFoundException.named(
          "schedule", name, schedules.list().stream().map(ScheduleInfo::name).toList());
    }
    return ExitCode.OK;
  }

  final boolean report(boolean found, String done, Schedules schedules, Output out) {
    if (found) {
      out.answer(
          done + " the schedule " + Text.quote(name) + ".",
          schedules
              .get(name)
              .map(AdminJson::schedule)
              .orElseGet(() -> JsonText.object().put("name", name).put("removed", true)));
    }
    return found;
  }

  @Command(
      name = "pause",
      description = "Submits no more occurrences of a schedule.",
      footer = "  errand schedules pause nightly")
  static final class Pause extends ScheduleChangeCommand {
    @Override
    boolean change(Schedules schedules, Output out) {
      return report(schedules.pause(name), "Paused", schedules, out);
    }
  }

  @Command(
      name = "resume",
      description = "Lets a paused or stopped schedule go on, with no run for the time between.",
      footer = "  errand schedules resume nightly")
  static final class Resume extends ScheduleChangeCommand {
    @Override
    boolean change(Schedules schedules, Output out) {
      return report(schedules.resume(name), "Resumed", schedules, out);
    }
  }

  @Command(
      name = "trigger",
      description = "Submits an occurrence now, and prints the id of its run.",
      footer = "  errand watch $(errand schedules trigger nightly)")
  static final class Trigger extends ScheduleChangeCommand {
    @Override
    boolean change(Schedules schedules, Output out) {
      Run<String> run = schedules.trigger(name).orElse(null);
      if (run != null) {
        SubmitResults.check(run, out);
        out.answer(run.id(), RunJson.of(run.status()).put("disposition", run.disposition().name()));
      }
      return run != null;
    }
  }

  @Command(
      name = "remove",
      description = "Deletes a schedule. A worker that declares it puts it again when it starts.",
      footer = "  errand schedules remove nightly --yes")
  static final class Remove extends ScheduleChangeCommand {
    @Mixin private Confirmation confirmation = new Confirmation();

    @Override
    boolean change(Schedules schedules, Output out) {
      confirmation.require(out, "Delete the schedule " + Text.quote(name));
      return report(schedules.remove(name), "Removed", schedules, out);
    }
  }
}
