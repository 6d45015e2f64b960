package dev.errand.redis.internal;

import static dev.errand.redis.internal.ScriptClients.bytes;
import static dev.errand.redis.internal.ScriptClients.count;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.errand.BackendException;
import dev.errand.servers.Certificates;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.Ports;
import dev.errand.servers.RedisCluster;
import dev.errand.servers.RedisProcess;
import dev.errand.servers.RedisSecurity;
import dev.errand.servers.RedisSentinels;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

@NeedsServer
class FailoverTest {
  @AutoClose private static final Certificates CERTIFICATES = Certificates.create();
  private static final RedisSecurity SECURE = RedisSecurity.passwordsAndTls(CERTIFICATES);

  @Test
  void linkLeavesAReplacedMasterThatStillAnswers() throws Exception {
    try (RedisSentinels group = RedisSentinels.start(SECURE);
        ScriptClient client = ScriptClients.open(group.url("waitReplicas=1"))) {
      CountDownLatch missed = new CountDownLatch(1);
      client.subscribe(bytes("c"), message -> {}, missed::countDown);
      client.runDurably(ScriptClients.COUNT, bytes("n"), List.of());

      group.failOver();

      assertThat(missed.await(30, SECONDS)).isTrue();
      assertThat(group.master().call("PUBLISH", "c", "x")).isEqualTo(1L);
      group.master().call("INCRBY", "n", "1000");
      await().until(() -> count(client) > 1001);
    }
  }

  @Test
  void demotedServerIsNamedAsReadOnlyAndUsedAgainOncePromoted() {
    try (RedisProcess redis = RedisProcess.start();
        RedisProcess other = RedisProcess.start();
        ScriptClient client = ScriptClients.open(redis.url() + "?timeout=2s")) {
      redis.call("REPLICAOF", Ports.HOST, String.valueOf(other.port()));
      assertThatThrownBy(() -> count(client))
          .isInstanceOf(BackendException.class)
          .hasMessageContaining("READONLY");

      redis.call("REPLICAOF", "NO", "ONE");

      assertThat(await().ignoreExceptions().until(() -> count(client), sum -> true)).isEqualTo(1);
    }
  }

  @Test
  void keysGoToTheirOwnNodesAndFollowAClusterFailover() {
    try (RedisCluster cluster = RedisCluster.start(SECURE);
        ScriptClient client = ScriptClients.open(cluster.url())) {
      // These keys are in the first, second and last third of the slots.
      List<String> keys = List.of("{b}", "{c}", "{a}");
      keys.forEach(key -> ScriptClients.run(client, ScriptClients.COUNT, key));
      assertThat(cluster.nodes().stream().flatMap(node -> node.keys("*").stream())).isEqualTo(keys);

      RedisProcess replica = cluster.addReplica(cluster.nodes().get(2));
      replica.call("CLUSTER", "FAILOVER");
      await().atMost(30, SECONDS).until(() -> replica.info("role").equals("master"));

      assertThat(ScriptClients.run(client, ScriptClients.COUNT, "{a}")).containsExactly(2L);
    }
  }
}
