package dev.errand.examples.manual;

import com.google.inject.Guice;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.RunEvent;
import dev.errand.Worker;
import dev.errand.core.Errands;
import dev.errand.guice.ErrandModule;
import dev.errand.redis.RedisModule;
import dev.errand.webhooks.Endpoint;
import dev.errand.webhooks.IssuedSecret;
import dev.errand.webhooks.LifecycleBridge;
import dev.errand.webhooks.WebhookEvent;
import dev.errand.webhooks.WebhookSettings;
import dev.errand.webhooks.WebhookVerifier;
import dev.errand.webhooks.Webhooks;
import dev.errand.webhooks.WebhooksModule;
import jakarta.servlet.http.HttpServletRequest;
import java.time.Duration;
import java.util.Optional;

/** The code of docs/webhooks.md. It is compiled and not run, since it would send requests. */
final class WebhooksPage {
  record Order(long id) {}

  String publish(Errand errand, Order order) {
    Webhooks webhooks = Webhooks.on(errand);

    IssuedSecret issued =
        webhooks.subscriptions().add(Endpoint.of("https://example.com/hooks", "order.*"));
    Worker worker = webhooks.addTo(errand.worker()).concurrency(64).start();

    webhooks.publish(WebhookEvent.of("order.paid", order).withId("paid-" + order.id()));
    worker.close();
    return issued.secret();
  }

  boolean verify(String secret, HttpServletRequest request, byte[] bodyBytes) {
    WebhookVerifier verifier = WebhookVerifier.of(secret);
    boolean genuine = verifier.isValid(request::getHeader, bodyBytes);
    return genuine;
  }

  void bridge(String url) {
    LifecycleBridge bridge = LifecycleBridge.of(RunEvent.Kind.FAILED, RunEvent.Kind.WORKER_LOST);
    Errand errand = Errands.builder().url(url).listener(bridge).connect();
    bridge.publishTo(Webhooks.on(errand));
  }

  WebhookSettings settings() {
    WebhookSettings hasty =
        WebhookSettings.defaults()
            .withRetry(Retry.exponential(Duration.ofSeconds(1), Duration.ofSeconds(60)).attempts(5))
            .withFailurePeriod(Duration.ZERO)
            .withEventsKeptWhileFailing(false);
    return hasty;
  }

  void guice(String url, WebhookSettings settings) {
    Guice.createInjector(
        new ErrandModule(),
        new RedisModule(url),
        new WebhooksModule(settings).bridging(RunEvent.Kind.FAILED));
  }

  void documents(Errand errand) {
    errand
        .documents("acme.counters")
        .update("imports", now -> Optional.of("" + (Long.parseLong(now.orElse("0")) + 1)));
  }
}
