package dev.errand.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Errand;
import dev.errand.Subscription;
import dev.errand.Worker;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import dev.errand.spi.TimeSource;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The three health checks, through a worker's life and an outage. */
class HealthTest extends Fixture {
  private static final String WELL = "live started ready";

  @Test
  void workerIsReadyFromItsStartUntilItDrains() throws Exception {
    CompletableFuture<Worker> starting = new CompletableFuture<>();
    Http http = serve(builder -> builder.monitoringOnly().worker(starting));
    assertThat(passing(http)).isEqualTo("live");

    CountDownLatch executing = new CountDownLatch(1);
    Semaphore release = new Semaphore(0);
    Worker worker =
        errand
            .worker()
            .handle(
                ECHO,
                (text, context) -> {
                  executing.countDown();
                  release.acquire();
                  return text;
                })
            .start();
    starting.complete(worker);
    errand.submit(ECHO.call("x"));
    executing.await();
    eventually(() -> assertThat(passing(http)).isEqualTo(WELL));

    CompletableFuture<Void> closed = CompletableFuture.runAsync(worker::close);
    eventually(() -> assertThat(reason(http, "ready")).isEqualTo("draining"));
    assertThat(passing(http)).isEqualTo("live started");
    release.release();
    closed.join();
    assertThat(reason(http, "ready")).isEqualTo("closed");
  }

  @Test
  @NeedsServer
  void silentBackendEndsReadinessButNotLife() {
    RedisProcess redis = closing(RedisProcess.start());
    Errand client = connect(redis.url());
    Worker worker = client.worker().handle(ECHO, (text, context) -> text).start();
    Http withWorker = serve(client, builder -> builder.monitoringOnly().worker(worker));
    Http without = serve(connect(redis.url()), builder -> builder);
    eventually(() -> assertThat(passing(withWorker)).isEqualTo(WELL).isEqualTo(passing(without)));

    redis.freeze();
    try {
      assertThat(withWorker.get("/metrics").body()).contains("errand_backend_up 0");
      for (Http http : new Http[] {withWorker, without}) {
        eventually(() -> assertThat(passing(http)).isEqualTo("live started"));
        assertThat(reason(http, "ready")).isEqualTo("disconnected");
      }
      redis.kill();
      for (Http http : new Http[] {withWorker, without}) {
        eventually(
            () ->
                assertThat(http.get("/metrics").body())
                    .contains("errand_backend_disruptions_total 1"));
      }
    } finally {
      redis.restart();
    }

    eventually(() -> assertThat(passing(withWorker)).isEqualTo(WELL).isEqualTo(passing(without)));
    assertThat(withWorker.get("/metrics").body()).contains("errand_backend_up 1");
  }

  @Test
  void stuckClaimLoopIsNotLive() throws Exception {
    Snare clock = new Snare();
    Errand client = closing(Errands.builder().url("memory://").timeSource(clock).connect());
    Worker worker = client.worker().handle(ECHO, (text, context) -> text).start();
    Http http = serve(client, builder -> builder.monitoringOnly().worker(worker));
    try {
      client.submit(ECHO.call("x").after(Duration.ofSeconds(1)));
      eventually(() -> assertThat(clock.caught.getCount()).isZero());
      http.get("/health/live").ok();

      clock.now = clock.now.plusSeconds(61);

      assertThat(reason(http, "live")).isEqualTo("stuck");
    } finally {
      clock.release.release(1000);
    }
    eventually(() -> assertThat(passing(http)).isEqualTo(WELL));
  }

  private static String passing(Http http) {
    return Stream.of("live", "started", "ready")
        .filter(check -> http.get("/health/" + check).status() == 200)
        .collect(Collectors.joining(" "));
  }

  private static String reason(Http http, String check) {
    Http.Reply reply = http.get("/health/" + check);
    assertThat(reply.status()).isEqualTo(503);
    return reply.json().get("reason").asText();
  }

  /** Holds a claim loop when it sets a timer for a second from now. */
  private static final class Snare implements TimeSource {
    final CountDownLatch caught = new CountDownLatch(1);
    final Semaphore release = new Semaphore(0);
    volatile Instant now = Instant.parse("2030-01-01T00:00:00Z");

    @Override
    public Instant instant() {
      return now;
    }

    @Override
    public Subscription schedule(Instant time, Runnable action) {
      if (Thread.currentThread().getName().equals("errand-worker")
          && time.equals(now.plusSeconds(1))) {
        caught.countDown();
        release.acquireUninterruptibly();
      }
      return () -> {};
    }
  }
}
