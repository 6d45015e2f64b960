package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.assertDoubled;
import static dev.errand.integration.Work.calls;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Worker;
import dev.errand.core.Errands;
import dev.errand.servers.Certificates;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.Ports;
import dev.errand.servers.RedisCluster;
import dev.errand.servers.RedisProcess;
import dev.errand.servers.RedisSecurity;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.Test;

@NeedsServer
class RedisClusterTest {
  @Test
  void namespacesSpreadOverTheNodesWithPasswordsAndACertificateWithoutIpAddresses()
      throws Exception {
    try (Certificates certificates = Certificates.createFor("localhost");
        RedisCluster cluster = RedisCluster.start(RedisSecurity.passwordsAndTls(certificates))) {
      String down = "localhost:" + Ports.free();
      String url = cluster.url().replace(Ports.HOST, "localhost").replace("@", "@" + down + ",");
      for (String namespace : List.of("a", "b", "c", "d", "e", "f")) {
        try (Errand errand = Errands.builder().url(url).namespace(namespace).connect()) {
          doubler(errand).start();
          assertDoubled(errand.submitAll(calls(DOUBLE, 20)));
          assertDoubled(List.of(errand.submit(DOUBLE.call(0).key("{x}"))));
        }
      }

      assertThat(cluster.nodes())
          .filteredOn(node -> !node.keys("*").isEmpty())
          .hasSizeGreaterThan(1);
      assertThatThrownBy(
              () -> Errands.connect(cluster.nodes().get(0).url().replace("//", "//:data-secret@")))
          .isInstanceOf(BackendException.class)
          .hasMessageContaining("Use redis-cluster://");
    }
  }

  @Test
  void nothingAcceptedIsLostWhenTheMasterDiesUnderLoad() throws Exception {
    try (RedisCluster cluster = RedisCluster.start(RedisSecurity.NONE);
        Errand other = Errands.connect(cluster.url());
        Worker worker = doubler(other).lease(Duration.ofSeconds(3)).start()) {
      assertDoubled(other.submitAll(calls(DOUBLE, 1)));
      RedisProcess master =
          cluster.nodes().stream().filter(n -> !n.keys("*").isEmpty()).findAny().orElseThrow();
      RedisProcess replica = cluster.addReplica(master);

      try (Errand client = Errands.connect(cluster.url("waitReplicas=1"));
          Load load = new Load(client)) {
        load.awaitProgress();
        master.kill();
        eventually().until(() -> replica.info("role").equals("master"));
        master.restart();
        load.awaitProgress();

        load.assertNothingWasLost();
      }
      eventually().until(worker::isHealthy);
    }
  }
}
