package dev.errand.integration;

import static dev.errand.integration.Work.assertRunsWork;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Worker;
import dev.errand.core.Errands;
import dev.errand.redis.RedisBackend;
import dev.errand.redis.RedisCredentials;
import dev.errand.servers.Certificates;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.Ports;
import dev.errand.servers.RedisSecurity;
import dev.errand.servers.RedisSentinels;
import dev.errand.spi.Backend;
import java.time.Duration;
import org.junit.jupiter.api.Test;

@NeedsServer
class RedisSentinelTest {
  @Test
  void runsWorkWithPasswordsAndTlsWhileOneSentinelIsDown() throws Exception {
    try (Certificates certificates = Certificates.create();
        RedisSentinels group = RedisSentinels.start(RedisSecurity.passwordsAndTls(certificates))) {
      String down = Ports.HOST + ":" + Ports.free();

      assertRunsWork(group.url().replace("@", "@" + down + ",").replace("?", "/3?"));
      assertThat(group.master().info("db3")).startsWith("keys=");

      group.sentinel().call("ACL", "SETUSER", "scout", "on", ">other", "+@all");
      String asScout = group.url().replace("sentinel-secret", "other&sentinelUser=scout");
      Errands.connect(asScout).close();
      assertRefused(asScout.replace("=scout", "=nobody"), "WRONGPASS");
      assertRefused(asScout.replace("=other", "=wrong"), "WRONGPASS");

      Backend supplied =
          RedisBackend.of(
              asScout.replace(":data-secret@", ""), () -> new RedisCredentials("", "data-secret"));
      Errands.builder().backend(supplied).connect().close();
    }
  }

  @Test
  void mistakenUrlsGetTheWayOut() {
    try (RedisSentinels group = RedisSentinels.start(RedisSecurity.NONE)) {
      assertRefused(group.url().replace("master=main", "master=mian"), "no master \"mian\"");
      assertRefused(group.sentinel().url(), "Use redis-sentinel://");
      assertRefused(group.replica().url(), "needs the master");
    }
  }

  @Test
  void nothingAcceptedIsLostWhenTheMasterDiesUnderLoad() throws Exception {
    try (RedisSentinels group = RedisSentinels.start(RedisSecurity.NONE);
        Errand client = Errands.connect(group.url("waitReplicas=1"));
        Errand other = Errands.connect(group.url());
        Worker worker = doubler(other).lease(Duration.ofSeconds(3)).start();
        Load load = new Load(client)) {
      load.awaitProgress();

      group.killMaster();
      group.rejoinAsReplica();
      load.awaitProgress();

      load.assertNothingWasLost();
      eventually().until(worker::isHealthy);
    }
  }

  private static void assertRefused(String url, String message) {
    assertThatThrownBy(() -> Errands.connect(url))
        .isInstanceOf(BackendException.class)
        .hasMessageContaining(message);
  }
}
