package dev.errand.webhooks;

import static dev.errand.RunEvent.Kind.FAILED;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.Stage;
import com.google.inject.name.Names;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunEvent;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.guice.ErrandModule;
import dev.errand.memory.MemoryModule;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;

class BridgeAndGuiceTest extends Scene {
  private static final Task<Void, Void> DOOMED = Task.of("doomed").withRetry(Retry.none());

  private final Receiver receiver = receiver();

  @Test
  void deadLetterIsPublishedButThatOfADeliveryIsNot() throws Exception {
    LifecycleBridge bridge = LifecycleBridge.of(FAILED);
    List<String> heard = new CopyOnWriteArrayList<>();
    Errand errand =
        closing(
            builder()
                .listener(bridge)
                .listener(event -> heard.add(event.kind() + " " + event.task()))
                .connect());
    Webhooks webhooks = delivering(errand, QUICK);
    bridge.publishTo(webhooks);
    subscribe(webhooks, receiver.answer(500).url(), "errand.run.*");

    Run<Void> run = doom(errand, errand.worker());

    eventually(() -> assertThat(heard).contains("FAILED " + Webhooks.TASK));
    errand.close();
    assertThat(heard).containsOnlyOnce("ACCEPTED " + Webhooks.TASK);
    JsonNode body = Json.MAPPER.readTree(receiver.last().body());
    assertThat(body.at("/type").asText()).isEqualTo("errand.run.failed");
    assertThat(body.at("/data/runId").asText()).isEqualTo(run.id());
    assertThat(body.at("/data/reason").asText()).isEqualTo("ATTEMPTS_EXHAUSTED");
    assertThat(body.at("/data/error/message").asText()).isEqualTo("boom");
  }

  @Test
  void injectedWorkerDeliversAndBridges() {
    Injector injector =
        Guice.createInjector(
            Stage.PRODUCTION,
            binder -> binder.disableCircularProxies(),
            new ErrandModule(),
            new MemoryModule(),
            new WebhooksModule(LOCAL).bridging(FAILED));
    Errand errand = closing(injector.getInstance(Errand.class));
    subscribe(injector.getInstance(Webhooks.class), receiver.url(), "errand.*");

    doom(errand, injector.getInstance(Worker.Builder.class));

    eventually(() -> assertThat(receiver.requests()).hasSize(1));
    assertThat(errand.schedules().get("errand.webhooks.prune")).isPresent();
  }

  @Test
  void bridgePublishesEachOfItsKindsAndNoOther() throws Exception {
    Injector injector =
        Guice.createInjector(
            new ErrandModule(),
            new MemoryModule(),
            new WebhooksModule(LOCAL).bridging(RunEvent.Kind.STARTED, FAILED));
    Errand errand = closing(injector.getInstance(Errand.class));
    subscribe(injector.getInstance(Webhooks.class), receiver.url(), "errand.*");

    doom(errand, injector.getInstance(Worker.Builder.class));

    eventually(
        () ->
            assertThat(receiver.requests())
                .extracting(request -> Json.MAPPER.readTree(request.body()).get("type").asText())
                .containsExactlyInAnyOrder("errand.run.started", "errand.run.failed"));
  }

  @Test
  void namedErrandHasWebhooksOfItsOwn() {
    Injector injector =
        Guice.createInjector(
            ErrandModule.named(
                "shop",
                new MemoryModule(),
                new WebhooksModule(LOCAL).bridging(FAILED).named("shop")));
    Errand errand = closing(injector.getInstance(shop(Errand.class)));
    subscribe(injector.getInstance(shop(Webhooks.class)), receiver.url(), "errand.*");

    doom(errand, injector.getInstance(shop(Worker.Builder.class)));

    eventually(() -> assertThat(receiver.requests()).hasSize(1));
  }

  private static Run<Void> doom(Errand errand, Worker.Builder worker) {
    worker
        .handle(
            DOOMED,
            (none, context) -> {
              throw new IOException("boom");
            })
        .start();
    return errand.submit(DOOMED.call());
  }

  private static <T> Key<T> shop(Class<T> type) {
    return Key.get(type, Names.named("shop"));
  }
}
