package dev.errand.cli.internal.webhooks;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import dev.errand.Disposition;
import dev.errand.Run;
import dev.errand.webhooks.DeliveryAttempt;
import dev.errand.webhooks.IssuedSecret;
import dev.errand.webhooks.Signing;
import dev.errand.webhooks.WebhookEvent;
import dev.errand.webhooks.WebhookSubscription;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/** The JSON that the commands print and the dashboard's routes answer. */
final class Views {
  private static final ObjectMapper MAPPER =
      new ObjectMapper()
          .registerModules(new JavaTimeModule(), new Jdk8Module())
          .disable(
              SerializationFeature.WRITE_DATES_AS_TIMESTAMPS,
              SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS);

  private Views() {}

  static ObjectNode json(Record view) {
    return MAPPER.valueToTree(view);
  }

  record SubscriptionView(
      String id,
      String url,
      List<String> events,
      Signing signing,
      boolean enabled,
      Optional<WebhookSubscription.Disabled> disabled,
      Instant createdAt,
      Optional<Instant> oldSecretValidUntil) {
    static SubscriptionView of(WebhookSubscription subscription) {
      return new SubscriptionView(
          subscription.id(),
          subscription.endpoint().url(),
          subscription.endpoint().events(),
          subscription.endpoint().signing(),
          subscription.isEnabled(),
          subscription.disabled(),
          subscription.createdAt(),
          subscription.oldSecretValidUntil());
    }
  }

  record SubscriptionSecret(String id, String secret, Optional<String> warning) {
    static SubscriptionSecret of(IssuedSecret issued) {
      return new SubscriptionSecret(issued.subscription().id(), issued.secret(), issued.warning());
    }
  }

  record DeliveryView(
      String subscriptionId,
      String eventId,
      String eventType,
      String runId,
      int attempt,
      boolean succeeded,
      OptionalInt status,
      String detail,
      Duration duration,
      Instant endedAt) {
    static DeliveryView of(DeliveryAttempt attempt) {
      return new DeliveryView(
          attempt.subscriptionId(),
          attempt.eventId(),
          attempt.eventType(),
          attempt.runId(),
          attempt.attempt(),
          attempt.succeeded(),
          attempt.status(),
          attempt.detail(),
          attempt.duration(),
          attempt.endedAt());
    }
  }

  record PublishedEvent(String id, String type, List<DeliveryRun> runs) {
    static PublishedEvent of(WebhookEvent event, List<Run<Integer>> runs) {
      return new PublishedEvent(
          event.id(),
          event.type(),
          runs.stream().map(run -> new DeliveryRun(run.id(), run.disposition())).toList());
    }
  }

  record DeliveryRun(String id, Disposition disposition) {}

  record SubscriptionReplay(String id, long replayed) {}

  record SubscriptionRemoval(String id, boolean removed) {}
}
