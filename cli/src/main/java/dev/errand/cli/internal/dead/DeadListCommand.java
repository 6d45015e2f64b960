package dev.errand.cli.internal.dead;

import dev.errand.Errand;
import dev.errand.RunStatus;
import dev.errand.admin.DeadLetters;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.Paging;
import dev.errand.cli.internal.json.RunJson;
import dev.errand.cli.internal.runs.RunText;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code errand dead list}, and {@code errand dead} with no subcommand. */
@Command(
    name = "list",
    description = "Lists the dead letters, oldest first.",
    footer = {"  errand dead list", "  errand dead list --task mail.send --json | jq .payload"})
abstract class DeadListCommand extends BackendCommand {
  @Mixin private DeadFilter filter = new DeadFilter();
  @Mixin private Paging paging = new Paging();

  @Override
  protected final int run(Errand errand, Output out) {
    DeadLetters dead = errand.admin().deadLetters();
    Listing<RunStatus> listing =
        new Listing<RunStatus>("No dead letters.", RunJson::of)
            .text("ID", RunStatus::id)
            .text("TASK", RunStatus::task)
            .text("KEY", 30, run -> run.key().orElse("-"))
            .number("ATTEMPTS", RunStatus::attempts)
            .text("FAILED", run -> run.endedAt().map(Formats::time).orElse("-"))
            .text("REASON", run -> run.outcome().flatMap(RunText::failureText).orElse("-"));
    paging.print(out, listing, (size, cursor) -> filter.page(dead, size, cursor));
    return ExitCode.OK;
  }

  @Command(name = "list")
  static final class Subcommand extends DeadListCommand {}
}
