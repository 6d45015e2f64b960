package dev.errand.cli.internal.webhooks;

import dev.errand.Errand;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.Confirmation;
import dev.errand.cli.internal.input.NotFoundException;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.internal.Text;
import dev.errand.webhooks.Endpoint;
import dev.errand.webhooks.IssuedSecret;
import dev.errand.webhooks.Signing;
import dev.errand.webhooks.Subscriptions;
import dev.errand.webhooks.WebhookSettings;
import dev.errand.webhooks.WebhookSubscription;
import dev.errand.webhooks.Webhooks;
import java.time.Duration;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The subcommands that act on one subscription. */
abstract class SubscriptionCommand extends BackendCommand {
  @Parameters(paramLabel = "ID", description = "The subscription, from 'errand webhooks list'.")
  String id = "";

  abstract void change(Webhooks webhooks, Output out);

  WebhookSettings settings() {
    return WebhookSettings.defaults();
  }

  @Override
  protected final int run(Errand errand, Output out) {
    try {
      change(Webhooks.on(errand, settings()), out);
    } catch (NoSuchElementException e) {
      throw missing(id);
    }
    return ExitCode.OK;
  }

  static NotFoundException missing(String id) {
    return NotFoundException.named("subscription", id, List.of());
  }

  final void report(String done, WebhookSubscription subscription, Output out) {
    out.answer(
        done + " the subscription " + id + ".",
        Views.json(Views.SubscriptionView.of(subscription)));
  }

  @Command(
      name = "change",
      description = "Changes a subscription. Its waiting deliveries follow the change.",
      footer = "  errand webhooks change ID --events 'order.*,user.*'")
  static final class Change extends SubscriptionCommand {
    @Option(names = "--endpoint", paramLabel = "URL", description = "The new URL.")
    private @Nullable String url;

    @Option(
        names = "--events",
        paramLabel = "PATTERN",
        split = ",",
        description = "The new patterns.")
    private String[] events = {};

    @Option(names = "--signing", paramLabel = "KIND", description = "standard, sha256 or sha512.")
    private @Nullable Signing signing;

    @Override
    protected void check() {
      if (url == null && events.length == 0 && signing == null) {
        throw new IllegalArgumentException("Give --endpoint, --events or --signing.");
      }
    }

    @Override
    void change(Webhooks webhooks, Output out) {
      WebhookSubscription changed = webhooks.subscriptions().change(id, this::edited);
      report("Changed", changed, out);
      AddCommand.warnIfRefused(changed.endpoint(), out);
    }

    private Endpoint edited(Endpoint now) {
      Endpoint moved = url == null ? now : now.withUrl(url);
      Endpoint selecting = events.length == 0 ? moved : moved.withEvents(events);
      return signing == null ? selecting : selecting.withSigning(signing);
    }
  }

  @Command(
      name = "rotate",
      description = "Gives a subscription a new secret, and prints it this once.",
      footer = {"  errand webhooks rotate ID", "  errand webhooks rotate ID --keep-old 0s"})
  static final class Rotate extends SubscriptionCommand {
    @Option(names = "--secret", paramLabel = "S", description = "Default: a random one.")
    private @Nullable String secret;

    @Option(
        names = "--keep-old",
        paramLabel = "DURATION",
        description = "How long the old secret signs too. Default: 24h. 0s ends all old ones.")
    private @Nullable Duration keepOld;

    @Override
    WebhookSettings settings() {
      return keepOld == null ? super.settings() : super.settings().withRotationPeriod(keepOld);
    }

    @Override
    void change(Webhooks webhooks, Output out) {
      Subscriptions subscriptions = webhooks.subscriptions();
      if (Duration.ZERO.equals(keepOld)) {
        subscriptions.revokeOldSecrets(id);
      }
      IssuedSecret issued =
          secret == null ? subscriptions.rotate(id) : subscriptions.rotate(id, secret);
      AddCommand.print(issued, out);
      issued
          .subscription()
          .oldSecretValidUntil()
          .ifPresent(
              until -> out.note("The old one signs too, until " + Formats.time(until) + "."));
    }
  }

  @Command(
      name = "disable",
      description = "Stops a subscription's events. Its waiting deliveries become dead letters.",
      footer = "  errand webhooks disable ID")
  static final class Disable extends SubscriptionCommand {
    @Override
    void change(Webhooks webhooks, Output out) {
      report("Disabled", webhooks.subscriptions().disable(id), out);
    }
  }

  @Command(
      name = "enable",
      description = "Lets a subscription get events again.",
      footer = "  errand webhooks enable ID && errand webhooks replay ID")
  static final class Enable extends SubscriptionCommand {
    @Override
    void change(Webhooks webhooks, Output out) {
      report("Enabled", webhooks.subscriptions().enable(id), out);
    }
  }

  @Command(
      name = "remove",
      description = "Deletes a subscription, and cancels its waiting deliveries.",
      footer = "  errand webhooks remove ID --yes")
  static final class Remove extends SubscriptionCommand {
    @Mixin private Confirmation confirmation = new Confirmation();

    @Override
    void change(Webhooks webhooks, Output out) {
      confirmation.require(out, "Delete the subscription " + Text.quote(id));
      if (!webhooks.subscriptions().remove(id)) {
        throw missing(id);
      }
      out.answer(
          "Removed the subscription " + id + ".",
          Views.json(new Views.SubscriptionRemoval(id, true)));
    }
  }

  @Command(
      name = "replay",
      description = "Replays a subscription's failed deliveries.",
      footer = "  errand webhooks replay ID")
  static final class Replay extends SubscriptionCommand {
    @Override
    void change(Webhooks webhooks, Output out) {
      long replayed = webhooks.replay(id);
      out.answer(
          "Replayed " + Formats.count(replayed, "delivery", "deliveries") + ".",
          Views.json(new Views.SubscriptionReplay(id, replayed)));
    }
  }
}
