package dev.errand.cli.internal.queues;

import dev.errand.Errand;
import dev.errand.admin.QueueInfo;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.KnownQueues;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.internal.Durations;
import java.util.StringJoiner;
import picocli.CommandLine.Command;

/** {@code errand queues list}, and {@code errand queues} with no subcommand. */
@Command(
    name = "list",
    description = "Lists the queues, with their runs by state.",
    footer = {"  errand queues list", "  errand queues list --json | jq 'select(.paused)'"})
public abstract class QueuesListCommand extends BackendCommand {
  /** The table of queues. */
  public static Listing<QueueInfo> listing() {
    return new Listing<QueueInfo>("No queues.", AdminJson::queue)
        .text("QUEUE", QueueInfo::name)
        .number("SCHEDULED", QueueInfo::scheduled)
        .number("WAITING", QueueInfo::waiting)
        .number("QUEUED", QueueInfo::queued)
        .number("RUNNING", QueueInfo::running)
        .text("SETTINGS", QueuesListCommand::settings);
  }

  @Override
  protected final int run(Errand errand, Output out) {
    if (connection().isTransportAlone()) {
      out.note(KnownQueues.PARTIAL_LIST);
    }
    listing().print(out, errand.admin().queues().list());
    return ExitCode.OK;
  }

  private static String settings(QueueInfo queue) {
    StringJoiner settings = new StringJoiner(", ").setEmptyValue("-");
    if (queue.paused()) {
      settings.add("paused");
    }
    queue.maxLength().ifPresent(length -> settings.add("maximum length " + length));
    queue.timeToLive().ifPresent(period -> settings.add("time to live " + Durations.show(period)));
    return settings.toString();
  }

  @Command(name = "list")
  static final class Subcommand extends QueuesListCommand {}
}
