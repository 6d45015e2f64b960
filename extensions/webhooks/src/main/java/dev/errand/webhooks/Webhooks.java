package dev.errand.webhooks;

import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.Call;
import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.DeadLetters;
import dev.errand.webhooks.WebhookSubscription.Disabled;
import java.sql.Connection;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * The webhooks of one namespace. Make one and share it; it holds nothing that needs closing.
 *
 * <pre>{@code
 * Webhooks webhooks = Webhooks.on(errand);
 * String secret = webhooks.subscriptions().add(Endpoint.of(url, "order.*")).secret();
 * Worker worker = webhooks.addTo(errand.worker()).start();
 * webhooks.publish(WebhookEvent.of("order.paid", order).withId("paid-" + order.id()));
 * }</pre>
 *
 * <p>Each delivery is an ordinary run of {@value #TASK}, whose result is the HTTP status.
 */
public final class Webhooks {
  /** The name of the task that delivers one event to one subscription. */
  public static final String TASK = WebhookTasks.PREFIX + "deliver";

  /** The queue of the deliveries. */
  public static final String QUEUE = "webhooks";

  final DeliveryHandler deliveryHandler;
  private final Errand errand;
  private final WebhookSettings settings;
  private final SubscriptionStore store;
  private final AttemptLog log;
  private final Task<Delivery, Integer> deliver;

  Webhooks(Errand errand, WebhookSettings settings, Network network) {
    this.errand = requireNonNull(errand, "errand");
    this.settings = requireNonNull(settings, "settings");
    this.store = new SubscriptionStore(errand);
    this.log = new AttemptLog(errand, settings);
    this.deliveryHandler = new DeliveryHandler(store, log, settings, network);
    this.deliver = WebhookTasks.deliver(settings);
  }

  /** The webhooks of this client's namespace, with the {@link WebhookSettings#defaults}. */
  public static Webhooks on(Errand errand) {
    return on(errand, WebhookSettings.defaults());
  }

  /** The webhooks of this client's namespace. This does not reach the backend. */
  public static Webhooks on(Errand errand, WebhookSettings settings) {
    return new Webhooks(errand, settings, Network.SYSTEM);
  }

  /** Returns the subscriptions, which say which endpoint gets which events. */
  public Subscriptions subscriptions() {
    return new Subscriptions(store, log, settings);
  }

  /** Returns the log of delivery attempts. */
  public DeliveryLog deliveries() {
    return new DeliveryLog(log);
  }

  /** Makes a worker deliver events, and prune the log every hour. */
  public Worker.Builder addTo(Worker.Builder worker) {
    return worker
        .handle(deliver.withAdmission(deliveryHandler), deliveryHandler)
        .handle(WebhookTasks.PRUNE, (none, context) -> prune())
        .schedule(WebhookTasks.PRUNING);
  }

  /**
   * Submits a delivery for each enabled subscription that selects the event's type. One that was
   * disabled for failing gets a delivery too, which {@linkplain
   * WebhookSettings#withEventsKeptWhileFailing becomes a dead letter}.
   *
   * @return their runs; one is a {@link Disposition#DUPLICATE} if its subscription has had the
   *     event's id {@linkplain WebhookSettings#withUniqueFor lately}
   * @throws BackendException if only some may have been stored; publish the same event again
   */
  public List<Run<Integer>> publish(WebhookEvent event) {
    return publishAll(List.of(event));
  }

  /**
   * Publishes inside the application's transaction, as {@link Errand#submit(Connection, Call)}
   * submits. The subscriptions are read now, outside the transaction, on one of Errand's own
   * connections.
   */
  public List<Run<Integer>> publish(Connection transaction, WebhookEvent event) {
    return errand.submitAll(transaction, calls(List.of(event)));
  }

  /** As {@link #publish(WebhookEvent)} for each event in turn, in few round trips. */
  public List<Run<Integer>> publishAll(List<WebhookEvent> events) {
    return errand.submitAll(calls(events));
  }

  /**
   * Replays a subscription's failed deliveries. This reads through all of the namespace's dead
   * letters; {@link DeadLetters#replay} takes a single one.
   *
   * @return how many were replayed
   * @throws NoSuchElementException if no subscription has the id
   * @throws ErrandException if it is disabled
   */
  public long replay(String subscriptionId) {
    StoredSubscription subscription =
        store.get(subscriptionId).orElseThrow(() -> Subscriptions.missing(subscriptionId));
    if (subscription.disabled() != null) {
      throw new ErrandException(
          "The subscription " + subscriptionId + " is disabled. Enable it first.");
    }
    return FailedDeliveries.replay(errand.admin().deadLetters(), subscriptionId);
  }

  /** Deletes the log's expired entries, and the old secrets that are no longer valid. */
  @Nullable Void prune() {
    log.prune();
    Instant now = settings.now();
    for (StoredSubscription each : store.all()) {
      if (!each.asOf(now).equals(each)) {
        store.change(each.id(), stored -> stored.asOf(now));
      }
    }
    return null;
  }

  private List<Call<Integer>> calls(List<WebhookEvent> events) {
    List<StoredSubscription> subscriptions = store.all().stream().filter(this::getsEvents).toList();
    Instant now = settings.now();
    List<Call<Integer>> calls = new ArrayList<>();
    for (WebhookEvent event : events) {
      String body = event.body(now);
      for (StoredSubscription to : subscriptions) {
        if (to.selects(event.type())) {
          calls.add(
              deliver
                  .call(new Delivery(to.id(), event.id(), event.type(), body))
                  .key(Delivery.keyPrefix(to.id()) + event.id())
                  .uniqueFor(settings.uniqueFor()));
        }
      }
    }
    return calls;
  }

  private boolean getsEvents(StoredSubscription subscription) {
    return subscription.disabled() == null
        || (subscription.disabled() == Disabled.FAILING && settings.eventsKeptWhileFailing());
  }
}
