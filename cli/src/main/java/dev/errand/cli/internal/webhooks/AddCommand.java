package dev.errand.cli.internal.webhooks;

import dev.errand.Errand;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.webhooks.Endpoint;
import dev.errand.webhooks.IssuedSecret;
import dev.errand.webhooks.Signing;
import dev.errand.webhooks.Subscriptions;
import dev.errand.webhooks.WebhookSettings;
import dev.errand.webhooks.Webhooks;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code errand webhooks add}. */
@Command(
    name = "add",
    description = "Creates a subscription, and prints its id and, this once, its secret.",
    footer = {
      "  errand webhooks add https://example.com/hooks --events 'order.*'",
      "  errand webhooks add https://example.com/ops --events errand.run.failed"
    })
final class AddCommand extends BackendCommand {
  @Parameters(paramLabel = "URL", description = "The endpoint.")
  private String endpoint = "";

  @Option(
      names = "--events",
      paramLabel = "PATTERN",
      split = ",",
      required = true,
      description = "The types that it gets. A star stands for any text.")
  private String[] events = {};

  @Option(
      names = "--secret",
      paramLabel = "S",
      description = "For standard signing, whsec_ and base64. Default: a random one.")
  private @Nullable String secret;

  @Option(
      names = "--signing",
      paramLabel = "KIND",
      description = "standard, sha256 or sha512. Default: standard.")
  private Signing signing = Signing.STANDARD;

  @Override
  protected void check() {
    endpoint();
  }

  @Override
  protected int run(Errand errand, Output out) {
    Subscriptions subscriptions = Webhooks.on(errand).subscriptions();
    print(
        secret == null ? subscriptions.add(endpoint()) : subscriptions.add(endpoint(), secret),
        out);
    warnIfRefused(endpoint(), out);
    return ExitCode.OK;
  }

  static void print(IssuedSecret issued, Output out) {
    if (out.isJson()) {
      out.json(
          Views.json(Views.SubscriptionView.of(issued.subscription()))
              .put("secret", issued.secret()));
    } else {
      out.line("Id:      " + issued.subscription().id());
      out.line("Secret:  " + issued.secret());
      out.note("Give the secret to the receiver. It is not shown again.");
    }
    issued.warning().ifPresent(out::note);
  }

  /** Only a warning, as the worker has an environment of its own. */
  static void warnIfRefused(Endpoint endpoint, Output out) {
    if (WebhookSettings.defaults().refuses(endpoint)) {
      out.note(
          "The endpoint's address is not public. A worker refuses it, unless its "
              + WebhookSettings.ALLOW_VARIABLE
              + " lists it.");
    }
  }

  private Endpoint endpoint() {
    return Endpoint.of(endpoint, events).withSigning(signing);
  }
}
