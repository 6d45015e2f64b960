package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.assertDoubled;
import static dev.errand.integration.Work.calls;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Concurrency;
import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import dev.errand.servers.TcpProxy;
import dev.errand.spi.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Future;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** What goes wrong with a single server, and with the network in front of it. */
@NeedsServer
class RedisFaultsTest {
  private static final Task<String, String> ECHO = Task.of("echo", String.class, String.class);

  private final RedisProcess redis = RedisProcess.start();
  private final TcpProxy proxy = TcpProxy.to(redis.port());
  private final Errand direct = Errands.connect(redis.url());
  private final Errand proxied = Errands.connect("redis://" + proxy.address());
  private final Logs logs = new Logs();

  @AfterEach
  void closeClientsBeforeTheServer() {
    try (redis;
        proxy;
        logs;
        direct;
        proxied) {
      proxy.restore();
    }
  }

  @Test
  void submitWhoseReplyIsLostMakesOneRun() {
    proxied.submit(ECHO.call("loads the script").queue("other"));
    Future<?> lost = proxy.loseReplyTo("marker");

    Run<String> run = proxied.submit(ECHO.call("marker").key("k"));

    assertThat(lost).isDone();
    assertThat(run.disposition()).isEqualTo(Disposition.ACCEPTED);
    assertThat(direct.admin().queues().get("default").length()).isEqualTo(1);
  }

  @Test
  void settlementWhoseReplyIsLostMakesOneOutcomeAndLeaksNoLimit() throws Exception {
    Task<String, String> limited = ECHO.withLimit(Concurrency.max(1));
    List<String> executed = new CopyOnWriteArrayList<>();
    try (Hints ended = new Hints(redis.url(), Topic.ENDED)) {
      List<Run<String>> runs =
          direct.submitAll(List.of(limited.call("a"), limited.call("b"), limited.call("c")));
      Future<?> lost = proxy.loseReplyTo("result of a");
      proxied
          .worker()
          .handle(
              limited,
              (text, context) -> {
                executed.add(text);
                return "result of " + text;
              })
          .start();

      assertThat(runs.get(2).await(PATIENCE)).isEqualTo("result of c");
      assertThat(lost).isDone();
      assertThat(executed).containsExactly("a", "b", "c");
      eventually().until(() -> ended.subjects().contains(runs.get(2).id()));
      assertThat(ended.subjects()).isEqualTo(runs.stream().map(Run::id).toList());
    }
  }

  @Test
  void waitSeesAnEndingThatItsSubscriptionMissed() throws Exception {
    CompletableFuture<Outcome<Integer>> ending =
        proxied.submit(DOUBLE.call(21)).completion().toCompletableFuture();
    eventually().until(() -> !redis.call("PUBSUB", "CHANNELS").equals(List.of()));
    proxy.goDown();
    doubler(direct).start().runUntilEmpty();
    assertThat(ending).isNotDone();

    proxy.restore();

    assertThat(ending.get(PATIENCE.toSeconds(), SECONDS)).isEqualTo(new Outcome.Succeeded<>(42));
  }

  @Test
  void workerFindsRunsThatCameDuringItsOutage() throws Exception {
    Worker worker = doubler(proxied).start();
    worker.awaitIdle(PATIENCE);
    proxy.goDown();
    List<Run<Integer>> runs = direct.submitAll(calls(DOUBLE, 5));

    proxy.restore();

    assertDoubled(runs);
  }

  @Test
  void submitDuringAnOutageThrowsAndIsNotSentLater() {
    proxy.goDown();
    assertThatThrownBy(() -> proxied.submit(DOUBLE.call(1).key("refused")))
        .isInstanceOf(BackendException.class);

    proxy.restore();

    eventually().ignoreExceptions().until(() -> proxied.submit(DOUBLE.call(2)), run -> true);
    assertThat(direct.find(DOUBLE, "refused")).isEmpty();
  }

  @Test
  void workerGoesOnAfterAFlushOfDataAndScripts() throws Exception {
    doubler(direct).start();
    assertDoubled(direct.submitAll(calls(DOUBLE, 5)));

    redis.call("FLUSHALL");
    redis.call("SCRIPT", "FLUSH");

    assertDoubled(direct.submitAll(calls(DOUBLE, 5)));
    assertThat(direct.admin().workers()).hasSize(1);
  }

  @Test
  void workerGoesOnAfterARestartThatKeptNothing() throws Exception {
    doubler(direct).start();
    assertDoubled(direct.submitAll(calls(DOUBLE, 5)));

    redis.restart();

    assertDoubled(direct.submitAll(calls(DOUBLE, 5)));
  }

  @Test
  void nothingAcceptedIsLostInARestartUnderLoad() throws Exception {
    try (RedisProcess durable = RedisProcess.startDurable();
        Errand errand = Errands.connect(durable.url());
        Worker worker = doubler(errand).start();
        Load load = new Load(errand)) {
      for (int restarts = 0; restarts < 2; restarts++) {
        load.awaitProgress();
        durable.restart();
      }
      load.awaitProgress();

      load.assertNothingWasLost();
      eventually().until(worker::isHealthy);
    }
  }

  @Test
  void workerWarnsAndGoesOnWhenItsRunIsDeletedByHand() throws Exception {
    CountDownLatch started = new CountDownLatch(1);
    CountDownLatch deleted = new CountDownLatch(1);
    doubler(direct)
        .handle(
            ECHO,
            (text, context) -> {
              started.countDown();
              deleted.await();
              return text;
            })
        .concurrency(1)
        .start();
    Run<String> run = direct.submit(ECHO.call("x"));
    started.await();

    assertThat(deleteByHand(run.id())).isPositive();
    deleted.countDown();

    assertDoubled(direct.submitAll(calls(DOUBLE, 5)));
    eventually()
        .untilAsserted(() -> assertThat(logs.warnings()).anyMatch(w -> w.contains(run.id())));
    assertThat(direct.admin().queues().get("default").running()).isZero();
  }

  @Test
  void fullServerRefusesWholeRunsAndWorkResumes() throws Exception {
    long limit = Long.parseLong(redis.info("used_memory")) + (2 << 20);
    redis.call("CONFIG", "SET", "maxmemory", String.valueOf(limit));
    String payload = "x".repeat(20_000);
    List<Run<String>> accepted = new ArrayList<>();

    assertThatThrownBy(
            () -> {
              while (accepted.size() < 1000) {
                accepted.add(direct.submit(ECHO.call(payload).key("k" + accepted.size())));
              }
            })
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("OOM");
    assertThat(direct.find(ECHO, "k" + accepted.size())).isEmpty();
    assertThat(direct.admin().queues().get("default").length()).isEqualTo(accepted.size());

    redis.call("CONFIG", "SET", "maxmemory", "1");
    direct.worker().handle(ECHO, (text, context) -> "length " + text.length()).start();
    assertThat(accepted.get(0).await(PATIENCE)).as("while full").isEqualTo("length 20000");
    redis.call("CONFIG", "SET", "maxmemory", "0");

    accepted.add(direct.submit(ECHO.call(payload).key("k" + accepted.size())));
    for (Run<String> run : accepted) {
      assertThat(run.disposition()).isEqualTo(Disposition.ACCEPTED);
      assertThat(run.await(PATIENCE)).isEqualTo("length 20000");
    }
  }

  /** Deletes the keys and the hash fields that are named after the run, and counts them. */
  private long deleteByHand(String id) {
    long deleted = 0;
    for (String key : redis.keys("*")) {
      if (key.contains(id)) {
        deleted += (Long) redis.call("DEL", key);
      } else if (redis.call("TYPE", key).equals("hash")) {
        deleted += (Long) redis.call("HDEL", key, id);
      }
    }
    return deleted;
  }
}
