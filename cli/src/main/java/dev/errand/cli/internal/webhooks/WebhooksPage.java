package dev.errand.cli.internal.webhooks;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import com.google.common.base.Suppliers;
import dev.errand.Errand;
import dev.errand.admin.Page;
import dev.errand.cli.internal.webhooks.Views.DeliveryView;
import dev.errand.cli.internal.webhooks.Views.PublishedEvent;
import dev.errand.cli.internal.webhooks.Views.SubscriptionRemoval;
import dev.errand.cli.internal.webhooks.Views.SubscriptionReplay;
import dev.errand.cli.internal.webhooks.Views.SubscriptionSecret;
import dev.errand.cli.internal.webhooks.Views.SubscriptionView;
import dev.errand.dashboard.Dashboard;
import dev.errand.dashboard.ProblemException;
import dev.errand.dashboard.Request;
import dev.errand.dashboard.Route;
import dev.errand.internal.Text;
import dev.errand.webhooks.DeliveryAttempt;
import dev.errand.webhooks.Endpoint;
import dev.errand.webhooks.Signing;
import dev.errand.webhooks.Subscriptions;
import dev.errand.webhooks.WebhookEvent;
import dev.errand.webhooks.WebhookSubscription;
import dev.errand.webhooks.Webhooks;
import java.time.Duration;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;

/** The dashboard's page for webhooks, and the routes behind it. */
public final class WebhooksPage {
  private static final String ALL = "/webhooks/subscriptions";
  private static final String ONE = ALL + "/{id}";
  private static final String CURSOR = "The next of the page before.";
  private static final int SIZE = 50;

  private final Webhooks webhooks;
  private final Subscriptions subscriptions;

  /** Cached, since every open page polls it, and it reads a document for each subscription. */
  private final Supplier<DeliveryPage> latest;

  private WebhooksPage(Webhooks webhooks) {
    this.webhooks = webhooks;
    this.subscriptions = webhooks.subscriptions();
    this.latest =
        Suppliers.memoizeWithExpiration(
            () -> DeliveryPage.of(webhooks.deliveries().list(20)), Duration.ofSeconds(2));
  }

  /** Adds the page and its routes to a dashboard of this client. */
  public static Dashboard.Builder addTo(Dashboard.Builder dashboard, Errand errand) {
    WebhooksPage page = new WebhooksPage(Webhooks.on(errand));
    page.reads().forEach(dashboard::route);
    page.writes().forEach(dashboard::route);
    return dashboard.page(
        "webhooks", "Webhooks", requireNonNull(WebhooksPage.class.getResource("page.js")));
  }

  private List<Route> reads() {
    return List.of(
        Route.get(ALL, "Lists the subscriptions, oldest first.", SubscriptionPage.class, this::list)
            .query("cursor", CURSOR),
        Route.get(
            ONE,
            "Shows a subscription.",
            SubscriptionView.class,
            request -> on(request, id -> SubscriptionView.of(subscriptions.get(id).orElseThrow()))),
        Route.get(
                ONE + "/deliveries",
                "Lists a subscription's attempts, newest first.",
                DeliveryPage.class,
                this::attempts)
            .query("cursor", CURSOR),
        Route.get(
                "/webhooks/deliveries",
                "Lists the attempts of all subscriptions, newest first.",
                DeliveryPage.class,
                request ->
                    request
                        .query("cursor")
                        .map(cursor -> DeliveryPage.of(webhooks.deliveries().list(SIZE, cursor)))
                        .orElseGet(latest))
            .query("cursor", CURSOR));
  }

  private List<Route> writes() {
    return List.of(
        Route.post(
            ALL,
            "Creates a subscription, and gives its secret this once.",
            NewSubscription.class,
            SubscriptionSecret.class,
            (request, body) -> create(body)),
        Route.post(
            ONE,
            "Changes a subscription.",
            SubscriptionChange.class,
            SubscriptionView.class,
            (request, body) ->
                on(request, id -> SubscriptionView.of(subscriptions.change(id, body::applyTo)))),
        Route.post(
            ONE + "/rotate",
            "Gives a subscription a new secret, and gives that this once.",
            SecretRotation.class,
            SubscriptionSecret.class,
            (request, body) -> on(request, id -> rotate(id, body))),
        Route.post(
            ONE + "/enable",
            "Lets a subscription get events again.",
            SubscriptionView.class,
            request -> on(request, id -> SubscriptionView.of(subscriptions.enable(id)))),
        Route.post(
            ONE + "/disable",
            "Stops a subscription's events.",
            SubscriptionView.class,
            request -> on(request, id -> SubscriptionView.of(subscriptions.disable(id)))),
        Route.post(
            ONE + "/replay",
            "Replays a subscription's failed deliveries.",
            SubscriptionReplay.class,
            request -> on(request, id -> new SubscriptionReplay(id, webhooks.replay(id)))),
        Route.delete(
            ONE,
            "Deletes a subscription.",
            SubscriptionRemoval.class,
            request -> on(request, id -> new SubscriptionRemoval(id, subscriptions.remove(id)))),
        Route.post(
            "/webhooks/events",
            "Publishes an event.",
            NewEvent.class,
            PublishedEvent.class,
            (request, body) -> publish(body)));
  }

  /** A cursor is a count of the subscriptions to pass over. */
  private SubscriptionPage list(Request request) {
    String cursor = request.query("cursor").orElse("0");
    if (!cursor.matches("[0-9]{1,9}")) {
      throw new IllegalArgumentException(
          "The cursor " + Text.quote(cursor) + " did not come from a page of subscriptions.");
    }
    int from = Integer.parseInt(cursor);
    List<WebhookSubscription> all = subscriptions.list();
    return new SubscriptionPage(
        all.stream().skip(from).limit(SIZE).map(SubscriptionView::of).toList(),
        Optional.of(from + SIZE).filter(next -> next < all.size()).map(String::valueOf));
  }

  private DeliveryPage attempts(Request request) {
    String id = request.path("id");
    return DeliveryPage.of(
        request
            .query("cursor")
            .map(cursor -> webhooks.deliveries().listFor(id, SIZE, cursor))
            .orElseGet(() -> webhooks.deliveries().listFor(id, SIZE)));
  }

  private SubscriptionSecret create(NewSubscription body) {
    Endpoint endpoint =
        Endpoint.of(body.url, body.events.toArray(String[]::new))
            .withSigning(body.signing.orElse(Signing.STANDARD));
    return SubscriptionSecret.of(
        body.secret
            .map(secret -> subscriptions.add(endpoint, secret))
            .orElseGet(() -> subscriptions.add(endpoint)));
  }

  private SubscriptionSecret rotate(String id, SecretRotation body) {
    return SubscriptionSecret.of(
        body.secret
            .map(secret -> subscriptions.rotate(id, secret))
            .orElseGet(() -> subscriptions.rotate(id)));
  }

  private PublishedEvent publish(NewEvent body) {
    WebhookEvent fresh = WebhookEvent.ofJson(body.type, body.payload.orElse("{}"));
    WebhookEvent event = body.id.map(fresh::withId).orElse(fresh);
    return PublishedEvent.of(event, webhooks.publish(event));
  }

  private static <R> R on(Request request, Function<String, R> action) {
    String id = request.path("id");
    try {
      return action.apply(id);
    } catch (NoSuchElementException e) {
      throw new ProblemException(404, "There is no subscription " + Text.quote(id) + ".");
    }
  }

  record SubscriptionPage(List<SubscriptionView> items, Optional<String> next) {}

  record DeliveryPage(List<DeliveryView> items, Optional<String> next) {
    static DeliveryPage of(Page<DeliveryAttempt> page) {
      return new DeliveryPage(page.items().stream().map(DeliveryView::of).toList(), page.next());
    }
  }

  record NewSubscription(
      String url,
      @JsonPropertyDescription("Patterns, such as order.*") List<String> events,
      Optional<Signing> signing,
      @JsonPropertyDescription("Absent for a random one.") Optional<String> secret) {}

  record SubscriptionChange(
      Optional<String> url, Optional<List<String>> events, Optional<Signing> signing) {
    Endpoint applyTo(Endpoint now) {
      return Endpoint.of(url.orElse(now.url()), events.orElse(now.events()).toArray(String[]::new))
          .withSigning(signing.orElse(now.signing()));
    }
  }

  record SecretRotation(
      @JsonPropertyDescription("Absent for a random one.") Optional<String> secret) {}

  record NewEvent(
      String type,
      @JsonPropertyDescription("JSON text. Absent for {}.") Optional<String> payload,
      @JsonPropertyDescription("Absent for a random one.") Optional<String> id) {}
}
