package dev.errand.webhooks;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Outcome;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.core.Errands;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.UUID;
import org.awaitility.Awaitility;
import org.awaitility.core.ThrowingRunnable;
import org.junit.jupiter.api.AfterEach;

/** What the tests share: clients of a fresh namespace, and receivers on a network that is shut. */
abstract class Scene {
  static final Duration LONG = Duration.ofSeconds(60);
  static final WebhookSettings LOCAL = WebhookSettings.defaults().withAllowed("127.0.0.1");
  static final WebhookSettings QUICK = LOCAL.withRetry(Retry.fixed(Duration.ZERO).attempts(2));

  final FakeNetwork network = new FakeNetwork();
  private final String namespace = "webhooks-" + UUID.randomUUID();
  private final Deque<AutoCloseable> open = new ArrayDeque<>();

  @AfterEach
  final void closeAll() throws Exception {
    while (!open.isEmpty()) {
      open.pop().close();
    }
    assertThat(network.stopped).as("connections that the guard let through").isEmpty();
  }

  String url() {
    return "memory://" + namespace;
  }

  final Errands.Builder builder() {
    return Errands.builder().url(url()).namespace(namespace);
  }

  final Errand connect() {
    return closing(builder().connect());
  }

  final Webhooks on(Errand errand, WebhookSettings settings) {
    return new Webhooks(errand, settings, network);
  }

  /** Webhooks with a worker that delivers. */
  final Webhooks delivering(Errand errand, WebhookSettings settings) {
    Webhooks webhooks = on(errand, settings);
    webhooks.addTo(errand.worker()).gracePeriod(Duration.ZERO).start();
    return webhooks;
  }

  final Receiver receiver() {
    Receiver receiver = closing(new Receiver());
    network.own(receiver.port());
    return receiver;
  }

  final <T extends AutoCloseable> T closing(T resource) {
    open.push(resource);
    return resource;
  }

  static String subscribe(Webhooks webhooks, String url, String... events) {
    return webhooks.subscriptions().add(Endpoint.of(url, events)).subscription().id();
  }

  static WebhookEvent event(String type, String id) {
    return WebhookEvent.ofJson(type, "{}").withId(id);
  }

  /** Publishes an event that one subscription selects. */
  static Run<Integer> publishOne(Webhooks webhooks, String type) {
    var runs = webhooks.publish(WebhookEvent.ofJson(type, "{}"));
    assertThat(runs).hasSize(1);
    return runs.get(0);
  }

  /** The last error of a run that becomes a dead letter. */
  static String failureOf(Run<Integer> run) throws Exception {
    assertThat(run.outcome(LONG)).isInstanceOf(Outcome.Failed.class);
    var errors = run.status().errors();
    return errors.get(errors.size() - 1).message();
  }

  static void eventually(ThrowingRunnable assertion) {
    Awaitility.await().atMost(LONG).pollInterval(Duration.ofMillis(10)).untilAsserted(assertion);
  }
}
