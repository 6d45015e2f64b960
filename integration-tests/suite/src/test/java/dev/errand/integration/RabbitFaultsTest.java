package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.calls;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.Stage;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import dev.errand.BackendException;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Priority;
import dev.errand.Retry;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.DeadLetters;
import dev.errand.core.Errands;
import dev.errand.guice.ErrandModule;
import dev.errand.rabbitmq.RabbitMqModule;
import dev.errand.servers.Certificates;
import dev.errand.servers.ChildProcess;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RabbitProcess;
import dev.errand.servers.TcpProxy;
import dev.errand.spi.Transport;
import dev.errand.testkit.contract.TransportContract;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Outages, alarms, access, TLS, policies and options, on a broker of its own. */
@NeedsServer
class RabbitFaultsTest {
  private static Certificates certificates;
  private static RabbitProcess rabbit;

  private final String namespace = "faults-" + UUID.randomUUID();
  private final List<Integer> executed = new CopyOnWriteArrayList<>();

  @BeforeAll
  static void startBroker() {
    certificates = Certificates.create();
    rabbit =
        RabbitProcess.startWithTls(
            certificates,
            Map.of(
                "ssl_options.verify", "verify_peer", "ssl_options.fail_if_no_peer_cert", "true"));
    RabbitPolicyGroup.setPolicies(rabbit);
  }

  @AfterAll
  static void stopBroker() {
    rabbit.close();
    certificates.close();
  }

  @Test
  void runsThatExecuteAloneCostEachOtherNoWorker() throws Exception {
    List<Integer> levels = List.of(2, 5, 8);
    try (Errand errand = connect(rabbit.url())) {
      for (int level : levels) {
        errand.submitAll(
            Work.calls(DOUBLE, 15).stream()
                .map(call -> call.priority(Priority.of(level)))
                .toList());
      }
      for (int losses = 0; losses < 2; losses++) {
        try (Connection lost = SharedRabbit.connect(rabbit.url())) {
          Channel channel = lost.createChannel();
          for (int i = 0; i < 45; i++) {
            String queue = "errand." + namespace + ".default_p" + levels.get(i % 3);
            eventually()
                .pollDelay(Duration.ZERO)
                .until(() -> channel.basicGet(queue, false) != null);
          }
        }
      }

      errand
          .worker()
          .concurrency(200)
          .handle(
              DOUBLE,
              (number, context) -> {
                executed.add(number);
                return number;
              })
          .start();

      eventually().until(() -> executed.size() + errand.admin().deadLetters().count() >= 45);
      assertThat(errand.admin().deadLetters().count()).isZero();
    }
  }

  @Test
  void aRestartUnderLoadLosesNoAcceptedRunAloneOrPaired() throws Exception {
    Set<Integer> accepted = ConcurrentHashMap.newKeySet();
    Set<Integer> succeeded = ConcurrentHashMap.newKeySet();
    AtomicBoolean stopped = new AtomicBoolean();
    try (Errand alone = connect(rabbit.url());
        Errand paired = Errands.builder().url(rabbit.url()).store("memory://").connect();
        Load pairedLoad = new Load(paired)) {
      doubler(paired).start();
      alone
          .worker()
          .handle(
              DOUBLE.withRetry(Retry.fixed(Duration.ofMillis(250)).forever()),
              (number, context) -> {
                if (number % 7 == 0 && context.attempt() == 1) {
                  throw new IOException("The first attempt fails.");
                }
                succeeded.add(number);
                return 2 * number;
              })
          .start();
      CompletableFuture<Void> load =
          CompletableFuture.runAsync(
              () -> submitUntil(stopped, alone, accepted), job -> new Thread(job).start());
      try {
        eventually().until(() -> succeeded.size() > 300 && succeeded.contains(1));
        rabbit.saveQueueNames();
        rabbit.retryDeadLetteringAfter(Duration.ofSeconds(5));
        rabbit.kill();
        pairedLoad.awaitProgress();
        rabbit.restart();
        int before = accepted.size();
        eventually().until(() -> accepted.size() > before + 100);
      } finally {
        stopped.set(true);
        load.join();
      }

      pairedLoad.assertNothingWasLost();
      eventually()
          .untilAsserted(
              () -> assertThat(accepted.stream().filter(n -> !succeeded.contains(n))).isEmpty());
      assertThat(alone.admin().deadLetters().count()).isZero();
    }
  }

  @Test
  void aHandlerThatOutlivesItsConnectionGoesOnAndNoOtherRunIsAcknowledgedForIt() throws Exception {
    CountDownLatch finish = new CountDownLatch(1);
    try (TcpProxy proxy = TcpProxy.to(rabbit.port());
        Errand client = connect(rabbit.url());
        Errand cutOff = connect(through(proxy))) {
      Worker worker = holdingZero(cutOff, finish).start();
      client.submit(DOUBLE.call(0));
      eventually().until(() -> executed.contains(0));

      proxy.cut();
      client.submit(DOUBLE.call(1));
      eventually().until(() -> executed.contains(1));
      finish.countDown();
      worker.runUntilEmpty();

      noting(client).start().runUntilEmpty();
      assertThat(executed).containsExactly(0, 1);
    }
  }

  @Test
  void aWorkerSurvivesTheConsumerTimeoutAndALongerDelayExecutesOnce() throws Exception {
    CountDownLatch finish = new CountDownLatch(1);
    setChannelTimes(1000, 200);
    try (Logs logs = new Logs();
        Errand errand = connect(rabbit.url())) {
      holdingZero(errand, finish).start();
      errand.submitAll(List.of(DOUBLE.call(0), DOUBLE.call(1).after(Duration.ofSeconds(2))));

      eventually().until(() -> logs.warnings().toString().contains("consumer_timeout"));
      finish.countDown();

      eventually().until(() -> executed.contains(1));
      errand.submit(DOUBLE.call(2));
      eventually().until(() -> executed.contains(2));
      assertThat(executed).containsOnlyOnce(1, 2).contains(0);
    } finally {
      setChannelTimes(1_800_000, 60_000);
    }
  }

  @Test
  void duringAnAlarmSubmitSaysSoAndWorkersDrainTheBroker() {
    Task<String, Void> large = Task.of("large", String.class).withQueue("large");
    List<Call<Void>> flood = Collections.nCopies(30, large.call("x".repeat(1 << 20)));
    try (Errand client = connect(rabbit.url());
        Errand other = connect(rabbit.url())) {
      client.submitAll(List.of(DOUBLE.call(1), DOUBLE.call(2).priority(Priority.HIGH)));
      try (Transport transport = TransportContract.brokerFor(rabbit.url()).open(namespace)) {
        transport.send(List.of(new Transport.Message(Transport.DEAD_LETTERS, 0, new byte[1])));
      }
      rabbit.ctl("set_disk_free_limit", "1000000GB");
      try {
        eventually()
            .untilAsserted(
                () ->
                    assertThatThrownBy(() -> client.submitAll(flood))
                        .isInstanceOf(BackendException.class)
                        .hasMessageContainingAll("blocks publishers", "low on disk", "raise"));

        noting(other).start();
        eventually().until(() -> executed.containsAll(List.of(1, 2)));
        DeadLetters dead = other.admin().deadLetters();
        assertThatThrownBy(() -> dead.list(1)).hasMessageContaining("blocks publishers");
        assertThat(dead.purgeAll()).isOne();
      } finally {
        rabbit.ctl("set_disk_free_limit", "50MB");
      }

      eventually()
          .ignoreException(BackendException.class)
          .until(() -> client.submit(DOUBLE.call(3)) != null);
      eventually().until(() -> executed.contains(3));
    }
  }

  @Test
  void aSilentBrokerIsAnErrorInBoundedTimeAndThenWorkResumes() throws Exception {
    try (TcpProxy proxy = TcpProxy.to(rabbit.port());
        Errand errand = connect(through(proxy) + "?timeout=2s&heartbeat=1s")) {
      noting(errand).start();
      eventually()
          .ignoreException(BackendException.class)
          .until(() -> errand.submit(DOUBLE.call(1)) != null);
      eventually().until(() -> executed.contains(1));

      proxy.silence();
      assertThatThrownBy(() -> errand.submit(DOUBLE.call(2))).isInstanceOf(BackendException.class);
      proxy.restore();

      eventually()
          .ignoreException(BackendException.class)
          .until(() -> errand.submit(DOUBLE.call(3)) != null);
      eventually().until(() -> executed.contains(3));
    }
  }

  @Test
  void whatAnOperatorDeletesIsMadeAgain() throws Exception {
    try (Errand client = connect(rabbit.url());
        Errand other = connect(rabbit.url());
        Connection operator = SharedRabbit.connect(rabbit.url())) {
      client.submit(DOUBLE.call(0));
      operator.createChannel().queueDelete("errand." + namespace + ".default_p5");
      client.submit(DOUBLE.call(1));
      operator.createChannel().exchangeDelete("errand." + namespace);
      client.submit(DOUBLE.call(2));
      noting(other).start();
      eventually().until(() -> executed.size() == 2);

      operator.createChannel().queueDelete("errand." + namespace + ".default_p5");
      eventually()
          .ignoreException(IOException.class)
          .until(
              () ->
                  operator.createChannel().consumerCount("errand." + namespace + ".default_p5")
                      == 1);
      client.submit(DOUBLE.call(3));

      eventually().untilAsserted(() -> assertThat(executed).containsExactlyInAnyOrder(1, 2, 3));
    }
  }

  @Test
  void aQueueWithOtherArgumentsIsNamedWithTheDifference() throws Exception {
    String queue = "errand." + namespace + ".default_p5";
    try (Errand errand = connect(rabbit.url());
        Connection operator = SharedRabbit.connect(rabbit.url())) {
      operator.createChannel().queueDeclare(queue, true, false, false, Map.of());

      assertThatThrownBy(() -> errand.submit(DOUBLE.call(1)))
          .isInstanceOf(BackendException.class)
          .hasMessageContainingAll(queue, "inequivalent arg 'x-", "delete it");

      operator.createChannel().queueDelete(queue);
      assertRunsWork(errand);
    }
  }

  @Test
  void aUserWithTheDocumentedPermissionsWorksInItsVirtualHostAndNowhereElse() {
    String own = "^errand\\.billing(\\.|$)";
    rabbit.ctl("add_user", "app", "se#cr/e@t");
    rabbit.ctl("add_vhost", "team/a");
    rabbit.ctl("set_permissions", "-p", "team/a", "app", own, own, own);
    String url = "amqp://app:se%23cr%2Fe%40t@127.0.0.1:" + rabbit.port();

    try (Logs logs = new Logs();
        Errand errand = Errands.builder().url(url + "/team%2Fa").namespace("billing").connect()) {
      errand.submit(DOUBLE.call(7).after(Duration.ofMillis(300)).priority(Priority.LOW));
      noting(errand).start();
      eventually().until(() -> executed.contains(7));
      assertThat(errand.admin().workers()).hasSize(1);
      assertThat(logs.warnings()).isEmpty();

      assertThatThrownBy(() -> connect(url + "/team%2Fa"))
          .isInstanceOf(BackendException.class)
          .hasMessageContainingAll("\"app\"", "configure, write and read", "set_permissions");
      assertThatThrownBy(() -> connect(url)).hasMessageContainingAll("virtual host \"/\"");
      assertThatThrownBy(() -> connect(url + "/nowhere"))
          .hasMessageContainingAll("\"nowhere\"", "add_vhost");
      assertThatThrownBy(() -> connect(url.replace("se%23", "wrong")))
          .hasMessageContaining("refuses the login")
          .hasMessageNotContaining("wrong");
      assertThat(logs.everything()).doesNotContain("se#cr", "se%23");
    }
  }

  @Test
  void tlsVerifiesTheBrokerAndGivesTheClientsCertificate() {
    String client = "cert=" + certificates.certificate() + "&key=" + certificates.key();
    try (Errand errand = connect(rabbit.tlsUrl() + "?ca=" + certificates.ca() + "&" + client)) {
      assertRunsWork(errand);
    }

    assertThatThrownBy(() -> connect(rabbit.tlsUrl() + "?" + client))
        .isInstanceOf(BackendException.class)
        .hasMessageContainingAll("TLS handshake", "ca, cert and key");
    assertThatThrownBy(() -> connect(rabbit.tlsUrl() + "?ca=" + certificates.ca()))
        .isInstanceOf(BackendException.class);
  }

  @Test
  void aBrokerThatIsDownIsAnErrorAtConnectAndAnotherHostOfTheUrlIsTried() {
    try (TcpProxy proxy = TcpProxy.to(rabbit.port())) {
      proxy.goDown();
      Errands.Builder paired = Errands.builder().url(through(proxy)).store("memory://");
      assertThatThrownBy(paired::connect)
          .isInstanceOf(BackendException.class)
          .hasMessageContainingAll(proxy.address(), "Check that it runs");

      try (Errand errand = connect(through(proxy) + ",127.0.0.1:" + rabbit.port())) {
        assertRunsWork(errand);
      }
    }
  }

  @Test
  void theModuleConnectsAtTheFirstRequest() {
    try (TcpProxy proxy = TcpProxy.to(rabbit.port())) {
      proxy.goDown();
      Injector injector =
          Guice.createInjector(
              Stage.PRODUCTION, new ErrandModule(), new RabbitMqModule(through(proxy)));
      try (Errand errand = injector.getInstance(Errand.class)) {
        assertThatThrownBy(() -> errand.submit(DOUBLE.call(1)))
            .isInstanceOf(BackendException.class);
        proxy.restore();
        assertRunsWork(errand);
      }
    }
  }

  /** Nested tests run last, so the restart need not recover these bytes. */
  @Nested
  final class SmallHeap {
    @Test
    void payloadsThatExceedTheHeapPassThroughWorkersAndDeadLetters(@TempDir Path directory) {
      List<String> command =
          List.of(
              Path.of(System.getProperty("java.home"), "bin", "java").toString(),
              LargePayloadsProgram.HEAP,
              "-XX:+ExitOnOutOfMemoryError",
              "-XX:+UseSerialGC",
              "-XX:TieredStopAtLevel=1",
              "-cp",
              System.getProperty("java.class.path"),
              LargePayloadsProgram.class.getName(),
              rabbit.url(),
              namespace);
      try (ChildProcess program = ChildProcess.start(command, directory.resolve("program.log"))) {
        assertThat(program.awaitExit()).as(program::output).isZero();
      }
    }
  }

  @Nested
  final class Policies extends RabbitPolicyGroup {
    Policies() {
      super(rabbit);
    }
  }

  @Nested
  final class Options extends RabbitOptionsGroup {
    Options() {
      super(rabbit, certificates);
    }
  }

  /** A third of the runs are delayed, each through two queues. */
  private static void submitUntil(AtomicBoolean stopped, Errand errand, Set<Integer> accepted) {
    for (int number = 0; number < 50_000 && !stopped.get(); number++) {
      try {
        errand.submit(DOUBLE.call(number).after(Duration.ofMillis(number % 3 == 1 ? 1250 : 0)));
        accepted.add(number);
      } catch (BackendException refused) {
        // Nothing is promised for a call that was not accepted.
      }
      LockSupport.parkNanos(Duration.ofMillis(2).toNanos());
    }
  }

  /** They hold for the channels that are opened afterwards. */
  private static void setChannelTimes(long consumerTimeout, long tick) {
    rabbit.ctl(
        "eval",
        "application:set_env(rabbit, consumer_timeout, %d), application:set_env(rabbit, channel_tick_interval, %d)."
            .formatted(consumerTimeout, tick));
  }

  private void assertRunsWork(Errand errand) {
    noting(errand).start();
    errand.submitAll(calls(DOUBLE, 3));
    eventually().untilAsserted(() -> assertThat(executed).containsExactlyInAnyOrder(0, 1, 2));
  }

  private Worker.Builder noting(Errand errand) {
    return holdingZero(errand, new CountDownLatch(0));
  }

  /** A worker that notes each number, and holds the number 0 until the latch opens. */
  private Worker.Builder holdingZero(Errand errand, CountDownLatch finish) {
    return errand
        .worker()
        .handle(
            DOUBLE.withTimeout(PATIENCE),
            (number, context) -> {
              executed.add(number);
              if (number == 0) {
                finish.await();
              }
              return 2 * number;
            });
  }

  private Errand connect(String url) {
    return Errands.builder().url(url).namespace(namespace).connect();
  }

  private static String through(TcpProxy proxy) {
    return rabbit.url().replaceFirst("@.*", "@" + proxy.address());
  }
}
