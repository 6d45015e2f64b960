package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.PATIENCE;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.Ports;
import dev.errand.servers.RedisProcess;
import dev.errand.servers.TcpProxy;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** The URL's waitReplicas, on a master with one replica. */
@NeedsServer
class RedisWaitReplicasTest {
  @AutoClose private static final RedisProcess MASTER = RedisProcess.start();

  @AutoClose
  private static final RedisProcess REPLICA =
      RedisProcess.start("replicaof " + Ports.HOST + " " + MASTER.port());

  private final String namespace = UUID.randomUUID().toString();
  private final TcpProxy proxy = TcpProxy.to(MASTER.port());
  private final Errand hasty = connect(MASTER.url());
  private final Errand waiting =
      connect("redis://" + proxy.address() + "?waitReplicas=1&timeout=3m");

  @BeforeAll
  static void awaitTheReplica() {
    eventually().until(() -> REPLICA.info("master_link_status").equals("up"));
  }

  @AfterEach
  void thawTheReplicaAndCloseClientsBeforeTheProxy() {
    try (proxy;
        hasty;
        waiting) {
      REPLICA.thaw();
    }
  }

  @Test
  void submitThatIsSentAgainStillWaitsForTheReplica() {
    Run<Integer> run = cutWhileItWaits(() -> waiting.submit(DOUBLE.call(1)));

    assertThat(run.disposition()).isEqualTo(Disposition.ACCEPTED);
    assertThat(REPLICA.keys("*" + namespace + "*:runs:*")).hasSize(1);
  }

  @Test
  void duplicateWaitsForTheRunThatHoldsItsKey() {
    hasty.submit(DOUBLE.call(1).key("k"));

    Run<Integer> run = cutWhileItWaits(() -> waiting.submit(DOUBLE.call(1).key("k")));

    assertThat(run.disposition()).isEqualTo(Disposition.DUPLICATE);
  }

  @Test
  void cancelThatIsSentAgainStillWaitsForTheReplica() {
    Run<Integer> run = waiting.submit(DOUBLE.call(1));

    assertThat(cutWhileItWaits(run::cancel)).isTrue();
  }

  @Test
  void workerClaimsWithoutTheReplicaAndWaitsForItWithAnOutcome() throws Exception {
    REPLICA.freeze();
    Run<Integer> run = hasty.submit(DOUBLE.call(21));

    doubler(waiting).start();

    assertThat(run.await(PATIENCE)).isEqualTo(42);
    eventually().until(RedisWaitReplicasTest::isWaiting);
  }

  @Test
  void askingForMoreReplicasThanThereAreFailsAndTheMasterKeepsTheRun() {
    try (Errand greedy = connect(MASTER.url() + "?waitReplicas=2&timeout=2s")) {
      assertThatThrownBy(() -> greedy.submit(DOUBLE.call(1).key("k")))
          .isInstanceOf(BackendException.class)
          .hasMessageContaining("of the 2 replicas")
          .as("at most half of the timeout")
          .hasMessageFindingMatch("within (\\d{1,3}|1000) ms");
    }
    assertThat(hasty.find(DOUBLE, "k")).isPresent();
  }

  /**
   * From Redis 7.2, WAIT returns at once on a connection that has written nothing. Redis 7.0 waits
   * all the same, so this also checks that the repeat writes.
   */
  private <T> T cutWhileItWaits(Supplier<T> request) {
    REPLICA.freeze();
    CompletableFuture<T> answer = CompletableFuture.supplyAsync(request);
    eventually().until(() -> answer.isDone() || isWaiting());
    long writes = writes();

    proxy.cut();

    eventually().until(() -> answer.isDone() || (writes() > writes && isWaiting()));
    assertThat(answer).as("the answer, before the replica has confirmed").isNotDone();
    REPLICA.thaw();
    return answer.join();
  }

  private static boolean isWaiting() {
    return MASTER.info("blocked_clients").equals("1");
  }

  private static long writes() {
    return Long.parseLong(MASTER.info("rdb_changes_since_last_save"));
  }

  private Errand connect(String url) {
    return Errands.builder().url(url).namespace(namespace).connect();
  }
}
