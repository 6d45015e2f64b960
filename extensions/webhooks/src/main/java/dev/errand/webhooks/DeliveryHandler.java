package dev.errand.webhooks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;

import com.google.common.base.Suppliers;
import dev.errand.Admission;
import dev.errand.AdmissionRule;
import dev.errand.BackendException;
import dev.errand.DoNotRetryException;
import dev.errand.ErrandException;
import dev.errand.RetryAfterException;
import dev.errand.TaskContext;
import dev.errand.TaskHandler;
import dev.errand.webhooks.WebhookSubscription.Disabled;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.WeakHashMap;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes one delivery attempt: reads the subscription, signs and posts the event, logs the attempt,
 * and decides whether to retry.
 */
final class DeliveryHandler implements AdmissionRule<Delivery>, TaskHandler<Delivery, Integer> {
  private static final Logger LOG = LoggerFactory.getLogger(DeliveryHandler.class);

  private final SubscriptionStore store;
  private final AttemptLog log;
  private final WebhookSettings settings;
  private final Supplier<HttpSender> sender;

  /**
   * The subscription that the admission rule read for each attempt, so that the handler need not
   * read it again.
   */
  private final Map<TaskContext, StoredSubscription> admitted =
      Collections.synchronizedMap(new WeakHashMap<>());

  DeliveryHandler(
      SubscriptionStore store, AttemptLog log, WebhookSettings settings, Network network) {
    this.store = store;
    this.log = log;
    this.settings = settings;
    this.sender = Suppliers.memoize(() -> new HttpSender(settings, network));
  }

  @Override
  public Admission admit(Delivery delivery, TaskContext context) {
    Optional<StoredSubscription> found;
    try {
      found = store.get(delivery.subscription());
    } catch (BackendException e) {
      // The endpoint is not at fault, so this uses no attempt.
      LOG.debug("Run {} goes back: {}", context.runId(), e.getMessage());
      return Admission.postpone(Duration.ofSeconds(1));
    }
    found.ifPresent(subscription -> admitted.put(context, subscription));
    return found.isPresent() ? Admission.run() : Admission.drop("Its subscription was deleted.");
  }

  /** Returns the HTTP status, which becomes the run's result. */
  @Override
  public Integer handle(Delivery delivery, TaskContext context)
      throws InterruptedException, DeliveryFailedException {
    StoredSubscription subscription =
        Optional.ofNullable(admitted.remove(context))
            .or(() -> store.get(delivery.subscription()))
            .orElseThrow(() -> new DoNotRetryException("Its subscription was deleted."));
    if (subscription.disabled() != null) {
      throw new DoNotRetryException(
          "The subscription %s is disabled (%s). Enable it, and replay this run."
              .formatted(subscription.id(), subscription.disabled()));
    }
    byte[] body = delivery.body().getBytes(UTF_8);
    Map<String, String> headers = headers(subscription, delivery, body);
    HttpSender ready = sender.get();
    long start = System.nanoTime();
    EndpointResponse reply = ready.post(subscription.url(), headers, body);
    LogEntry entry =
        new LogEntry(
            settings.now().toEpochMilli(),
            (System.nanoTime() - start) / 1_000_000,
            delivery.event(),
            delivery.type(),
            context.runId(),
            context.attempt(),
            reply.status(),
            reply.text());
    recordAttempt(subscription, entry, reply);
    return statusOrThrow(reply, context.attempt());
  }

  private Map<String, String> headers(
      StoredSubscription subscription, Delivery delivery, byte[] body) {
    Instant now = settings.now();
    String timestamp = Long.toString(now.getEpochSecond());
    String signatures =
        subscription.signers(now).stream()
            .map(signer -> signer.sign(delivery.event(), timestamp, body))
            .collect(joining(" "));
    return subscription.signing() == Signing.STANDARD
        ? Map.of(
            Signer.STANDARD_ID, delivery.event(),
            Signer.STANDARD_TIMESTAMP, timestamp,
            Signer.STANDARD_SIGNATURE, signatures)
        : Map.ofEntries(
            Map.entry("X-Webhook-Event-ID", delivery.event()),
            Map.entry("X-Webhook-Event-Type", delivery.type()),
            Map.entry("X-Webhook-Timestamp", timestamp),
            Map.entry(Signer.HEX_SIGNATURE, signatures));
  }

  /**
   * Logs the attempt, and disables a subscription that is gone or keeps failing. A backend error
   * here must not fail the attempt, or an event that has arrived would be sent again.
   */
  private void recordAttempt(
      StoredSubscription subscription, LogEntry entry, EndpointResponse reply) {
    try {
      AttemptLog.Head head = log.append(subscription.id(), entry);
      if (reply.isGone()) {
        disable(subscription, Disabled.GONE, "its endpoint answered 410");
      } else if (head.failures() >= settings.failureLimit()
          && head.failingFor().compareTo(settings.failurePeriod()) >= 0) {
        disable(subscription, Disabled.FAILING, head.failures() + " attempts failed in a row");
      }
    } catch (ErrandException e) {
      LOG.warn(
          "An attempt for {} may be missing from the log: {}", subscription.id(), e.getMessage());
    }
  }

  /** Disables the subscription, unless its URL has changed since the attempt. */
  private void disable(StoredSubscription tried, Disabled why, String cause) {
    boolean[] changed = {false};
    store.change(
        tried.id(),
        now -> {
          changed[0] = now.disabled() == null && now.url().equals(tried.url());
          return changed[0] ? now.withDisabled(why) : now;
        });
    if (changed[0]) {
      LOG.warn("The subscription {} is disabled: {}.", tried.id(), cause);
    }
  }

  private int statusOrThrow(EndpointResponse reply, int attempt) throws DeliveryFailedException {
    if (reply.isSuccess()) {
      return reply.status();
    }
    if (reply.refused() || reply.isGone()) {
      throw new DoNotRetryException(reply.problem());
    }
    Optional<Duration> requested = reply.retryAfterDelay(settings.now());
    if (requested.isPresent()) {
      Duration granted = Collections.min(List.of(requested.get(), settings.longestRetryAfter()));
      Duration delay = Collections.max(List.of(granted, settings.retry().delayAfter(attempt)));
      throw new RetryAfterException(delay, reply.problem());
    }
    throw new DeliveryFailedException(reply.problem());
  }
}
