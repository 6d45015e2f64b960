package dev.errand.redis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.servers.Certificates;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.Ports;
import dev.errand.servers.RedisProcess;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Only the announced server is connected to here. The URLs' hosts are never looked up. */
@NeedsServer
class UrlHostNameTest {
  @ParameterizedTest
  @ValueSource(
      strings = {
        "redis-cluster://cfg.cache.test?",
        "redis-cluster://127.0.0.1,no_tls_name,cfg.cache.test.?",
        "redis-sentinel://sentinel.cache.test?master=main&"
      })
  void announcedIpAddressIsVerifiedByTheUrlsName(String url) {
    connect(url, Ports.HOST, Certificates.createFor("*.cache.test"));
  }

  @Test
  void certificateForTheAnnouncedAddressIsEnough() {
    connect("redis-cluster://cfg.cache.test?", Ports.HOST, Certificates.create());
  }

  @Test
  void certificateForNeitherIsRefused() {
    assertRefused(Ports.HOST, "other.cache.test");
  }

  @Test
  void announcedNameIsVerifiedAsItself() {
    assertRefused("localhost", "cfg.cache.test");
  }

  private static void assertRefused(String announced, String certified) {
    assertThatThrownBy(
            () ->
                connect(
                    "redis-cluster://cfg.cache.test?",
                    announced,
                    Certificates.createFor(certified)))
        .isInstanceOf(BackendException.class)
        .hasMessageContainingAll("TLS failed", announced);
  }

  private static void connect(String url, String announced, Certificates certificates) {
    try (certificates;
        RedisProcess redis = RedisProcess.start(certificates.redisConfig().toArray(String[]::new));
        ConnectionFactory factory =
            new ConnectionFactory(RedisUrl.parse(url + "tls=true&ca=" + certificates.ca()))) {
      assertThat(factory.commands(new Address(announced, redis.tlsPort())).isOpen()).isTrue();
    }
  }
}
