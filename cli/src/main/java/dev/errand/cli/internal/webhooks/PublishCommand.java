package dev.errand.cli.internal.webhooks;

import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Run;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.webhooks.WebhookEvent;
import dev.errand.webhooks.Webhooks;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code errand webhooks publish}. */
@Command(
    name = "publish",
    description = "Sends an event to each subscription that selects it, and prints its id.",
    footer = "  errand webhooks publish order.paid --payload '{\"order\":7}' --id paid-7")
final class PublishCommand extends BackendCommand {
  @Parameters(paramLabel = "TYPE", description = "Such as order.paid.")
  private String type = "";

  @Option(names = "--payload", paramLabel = "JSON", description = "One JSON value. Default: {}.")
  private String payload = "{}";

  @Option(
      names = "--id",
      paramLabel = "ID",
      description = "A subscription gets an id once. Default: a random one.")
  private @Nullable String id;

  @Override
  protected void check() {
    event();
  }

  @Override
  protected int run(Errand errand, Output out) {
    WebhookEvent event = event();
    List<Run<Integer>> runs = Webhooks.on(errand).publish(event);
    out.answer(event.id(), Views.json(Views.PublishedEvent.of(event, runs)));
    long struck = count(runs, Disposition.STRUCK);
    if (struck > 0) {
      throw new ErrandException(
          "A strike refused "
              + Formats.count(struck, "delivery", "deliveries")
              + ". See 'errand strikes'.");
    }
    if (runs.isEmpty()) {
      out.note("No enabled subscription selects " + type + ", so nothing is delivered.");
      return ExitCode.OK;
    }
    long duplicates = count(runs, Disposition.DUPLICATE);
    out.note(
        "Published to "
            + Formats.count(runs.size() - duplicates, "subscription", "subscriptions")
            + (duplicates == 0 ? "." : ". " + duplicates + " already had this id."));
    if (errand.admin().catalogue().stream().noneMatch(task -> task.name().equals(Webhooks.TASK))) {
      out.note("No worker delivers webhooks now. Start one with 'errand worker --webhooks'.");
    }
    return ExitCode.OK;
  }

  private WebhookEvent event() {
    WebhookEvent event = WebhookEvent.ofJson(type, payload);
    return id == null ? event : event.withId(id);
  }

  private static long count(List<Run<Integer>> runs, Disposition disposition) {
    return runs.stream().filter(run -> run.disposition() == disposition).count();
  }
}
