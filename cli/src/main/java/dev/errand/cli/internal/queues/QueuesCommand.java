package dev.errand.cli.internal.queues;

import dev.errand.Errand;
import dev.errand.admin.Queues;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.Confirmation;
import dev.errand.cli.internal.input.KnownQueues;
import dev.errand.cli.internal.input.Names;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.internal.Text;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code errand queues}, which lists when it is given no subcommand. */
@Command(
    name = "queues",
    description = "Lists, pauses, resumes and clears queues.",
    subcommands = {
      QueuesListCommand.Subcommand.class,
      QueuesCommand.Pause.class,
      QueuesCommand.Resume.class,
      QueuesCommand.Clear.class
    })
public final class QueuesCommand extends QueuesListCommand {
  @Command(
      name = "pause",
      description = "Stops all workers from claiming from a queue. It still accepts runs.",
      footer = "  errand queues pause images")
  static final class Pause extends BackendCommand {
    @Parameters(paramLabel = "QUEUE", description = "It need not have been used yet.")
    private String name = "";

    @Override
    protected int run(Errand errand, Output out) {
      Queues queues = errand.admin().queues();
      List<String> known = KnownQueues.names(queues);
      queues.pause(name);
      if (!known.contains(name)) {
        out.note("No run has used this queue yet." + Names.suggestion(name, known));
      }
      out.answer("Paused the queue " + Text.quote(name) + ".", AdminJson.queue(queues.get(name)));
      return ExitCode.OK;
    }
  }

  @Command(
      name = "resume",
      description = "Lets workers claim from a paused queue again.",
      footer = "  errand queues resume images")
  static final class Resume extends BackendCommand {
    @Parameters(paramLabel = "QUEUE", description = "The queue.")
    private String name = "";

    @Override
    protected int run(Errand errand, Output out) {
      Queues queues = errand.admin().queues();
      queues.resume(KnownQueues.require(queues, name).name());
      out.answer("Resumed the queue " + Text.quote(name) + ".", AdminJson.queue(queues.get(name)));
      return ExitCode.OK;
    }
  }

  @Command(
      name = "clear",
      description = "Deletes a queue's scheduled, waiting and queued runs. Running ones go on.",
      footer = {"  errand queues clear images", "  errand queues clear images --yes"})
  static final class Clear extends BackendCommand {
    @Parameters(paramLabel = "QUEUE", description = "The queue.")
    private String name = "";

    @Mixin private Confirmation confirmation = new Confirmation();

    @Override
    protected int run(Errand errand, Output out) {
      Queues queues = errand.admin().queues();
      String where = " from the queue " + Text.quote(name);
      confirmation.require(
          out, "Delete " + runs(KnownQueues.require(queues, name).length()) + where);
      long cleared = queues.clear(name);
      out.answer(
          "Cleared " + runs(cleared) + where + ".",
          JsonText.object().put("name", name).put("cleared", cleared));
      return ExitCode.OK;
    }

    private static String runs(long count) {
      return Formats.count(count, "run", "runs");
    }
  }
}
