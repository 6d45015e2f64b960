package dev.errand.webhooks;

import static java.util.stream.IntStream.range;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.core.Errands;
import dev.errand.servers.ChildProcess;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/**
 * Each event goes to one of the endpoints. With {@code -Derrand.test.fanOut=true} it goes to all of
 * them, which makes 100,000 deliveries.
 */
@NeedsServer
class KilledWorkerTest extends Scene {
  private static final int EVENTS = 10_000;
  private static final int ENDPOINTS = 10;
  private static final boolean FAN_OUT = Boolean.getBoolean("errand.test.fanOut");

  @Test
  @Timeout(value = 20, unit = TimeUnit.MINUTES)
  void tenThousandEventsReachTenEndpointsAlthoughAWorkerIsKilled(@TempDir Path directory) {
    RedisProcess redis = closing(RedisProcess.start());
    Errand errand = closing(Errands.connect(redis.url()));
    Webhooks webhooks = on(errand, LOCAL);
    ChildProcess victim = closing(startWorker(redis.url(), directory));
    Set<String> arrived = ConcurrentHashMap.newKeySet();
    AtomicInteger requests = new AtomicInteger();
    AtomicBoolean killed = new AtomicBoolean();
    for (int i = 0; i < ENDPOINTS; i++) {
      Receiver receiver = receiver();
      Endpoint endpoint = Endpoint.of(receiver.url(), FAN_OUT ? "*" : "type." + i);
      String secret = webhooks.subscriptions().add(endpoint).secret();
      receiver.onRequest(
          request -> {
            if (requests.incrementAndGet() == 500) {
              // This request is lost with the worker, which dies while it waits for the reply.
              victim.kill();
              killed.set(true);
            } else if (request.isVerifiedBy(secret)) {
              arrived.add(receiver.port() + request.header("webhook-id"));
            }
          });
    }

    for (int from = 0; from < EVENTS; from += 500) {
      webhooks.publishAll(
          range(from, from + 500)
              .mapToObj(n -> WebhookEvent.of("type." + n % ENDPOINTS, Map.of("n", n)))
              .toList());
    }
    eventually(() -> assertThat(killed).as(victim.output()).isTrue());
    webhooks.addTo(errand.worker()).concurrency(40).start();

    int deliveries = FAN_OUT ? EVENTS * ENDPOINTS : EVENTS;
    Awaitility.await()
        .atMost(Duration.ofMinutes(FAN_OUT ? 18 : 4))
        .until(arrived::size, n -> n == deliveries);
    assertThat(requests.get()).isBetween(deliveries + 1, deliveries + 200);
    assertThat(errand.admin().deadLetters().count()).isZero();
  }

  private static ChildProcess startWorker(String url, Path directory) {
    return ChildProcess.start(
        List.of(
            Path.of(System.getProperty("java.home"), "bin", "java").toString(),
            "-Xmx128m",
            "-XX:+UseSerialGC",
            "-XX:TieredStopAtLevel=1",
            "-cp",
            System.getProperty("java.class.path"),
            Program.class.getName(),
            url),
        directory.resolve("worker.log"));
  }

  static final class Program {
    public static void main(String[] arguments) {
      Errand errand = Errands.connect(arguments[0]);
      Webhooks.on(errand, WebhookSettings.defaults().withAllowed("127.0.0.1"))
          .addTo(errand.worker())
          .lease(Duration.ofSeconds(3))
          .start();
    }
  }
}
