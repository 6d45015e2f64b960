package dev.errand.cli.internal.webhooks;

import dev.errand.Errand;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.Paging;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.webhooks.DeliveryAttempt;
import dev.errand.webhooks.DeliveryLog;
import dev.errand.webhooks.Webhooks;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code errand webhooks deliveries}. */
@Command(
    name = "deliveries",
    description = "Lists the attempts of the last 30 days, newest first.",
    footer = {
      "  errand webhooks deliveries",
      "  errand webhooks deliveries ID --json | jq 'select(.succeeded | not)'"
    })
final class DeliveriesCommand extends BackendCommand {
  @Parameters(paramLabel = "ID", arity = "0..1", description = "One subscription. Default: all.")
  private @Nullable String id;

  @Mixin private Paging paging = new Paging();

  @Override
  protected int run(Errand errand, Output out) {
    Webhooks webhooks = Webhooks.on(errand);
    DeliveryLog log = webhooks.deliveries();
    String one = id;
    Listing<DeliveryAttempt> listing =
        new Listing<DeliveryAttempt>(
                "No attempts.", each -> Views.json(Views.DeliveryView.of(each)))
            .text("ENDED", each -> Formats.time(each.endedAt()))
            .text(
                one == null ? "SUBSCRIPTION" : "RUN",
                each -> one == null ? each.subscriptionId() : each.runId())
            .text("TYPE", 40, DeliveryAttempt::eventType)
            .text("EVENT", 40, DeliveryAttempt::eventId)
            .number("ATTEMPT", DeliveryAttempt::attempt)
            .text("STATUS", each -> each.status().isPresent() ? "" + each.status().getAsInt() : "-")
            .number("MS", each -> each.duration().toMillis())
            .text("DETAIL", DeliveryAttempt::detail);
    if (one == null) {
      paging.print(
          out, listing, (size, cursor) -> cursor == null ? log.list(size) : log.list(size, cursor));
      return ExitCode.OK;
    }
    // The attempts of a deleted subscription stay in the log.
    if (webhooks.subscriptions().get(one).isEmpty() && log.listFor(one, 1).items().isEmpty()) {
      throw SubscriptionCommand.missing(one);
    }
    paging.print(
        out,
        listing,
        (size, cursor) -> cursor == null ? log.listFor(one, size) : log.listFor(one, size, cursor));
    return ExitCode.OK;
  }
}
