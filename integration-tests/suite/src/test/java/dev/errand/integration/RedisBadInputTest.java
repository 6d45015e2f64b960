package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.Ports;
import dev.errand.servers.RedisProcess;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

/** Each mistake gets a prompt error that names the cause. Every password here holds "hush". */
@Timeout(30)
@NeedsServer
class RedisBadInputTest {
  @AutoClose private final RedisProcess redis = RedisProcess.start("requirepass hush");
  @AutoClose private final Logs logs = new Logs();
  private final String host = Ports.HOST + ":" + redis.port();
  private final String url = "redis://:hush@" + host;

  @Test
  void wrongUrlIsRefused() {
    assertRefused(url + "/first", IllegalArgumentException.class, "database");
    assertRefused(url + "?timeuot=1s", IllegalArgumentException.class, "timeuot", "timeout");
  }

  @Test
  void unknownSchemeListsThosePresent() {
    assertRefused("rdis://:hush@" + host, RuntimeException.class, "rdis", "redis", "memory");
  }

  @Test
  void unencodedPasswordGetsAdvice() {
    for (String reserved : List.of("#", "/", "@")) {
      assertRefused(
          "redis://:hush" + reserved + "hush@" + host,
          IllegalArgumentException.class,
          "percent-encode it");
    }
  }

  @Test
  void serverThatIsDownIsNamed() {
    redis.kill();

    assertRefused(url, BackendException.class, host, "Connection refused");
    assertRefused("redis-cluster://:hush@" + host, BackendException.class, host, "refused");
    assertRefused(
        "redis-sentinel://" + host + "?master=m&sentinelPassword=hush",
        BackendException.class,
        host,
        "refused");
  }

  @Test
  void serverThatDoesNotAnswerIsGivenUpOn() {
    redis.freeze();

    assertRefused(url + "?timeout=500ms", BackendException.class, host, "timed out", " 500 ");
  }

  @Test
  void serverThatIsTooOldIsRefused() throws Exception {
    try (OldRedis old = new OldRedis()) {
      assertRefused("redis://" + old.address(), BackendException.class, "6.2.14", "7.0 or later");
    }
  }

  @Test
  void passwordThatTheServerRepeatsIsNotShown() throws Exception {
    try (OldRedis old = new OldRedis()) {
      assertRefused("redis://:hush@" + old.address(), BackendException.class, "unknown command");
    }
  }

  @Test
  void wrongOrMissingPasswordIsNamed() {
    assertRefused("redis://:hush2@" + host, BackendException.class, "WRONGPASS", "password");
    assertRefused("redis://nobody:hush@" + host, BackendException.class, "WRONGPASS", "user");
    assertRefused("redis://" + host, BackendException.class, "needs a password");
    assertThat(redis.keys("*")).isEmpty();
  }

  @Test
  void databaseThatTheServerLacksIsRefused() {
    assertRefused(url + "/99", BackendException.class, "DB index is out of range");
  }

  @Test
  void singleServerIsNotTakenForACluster() {
    assertRefused("redis-cluster://:hush@" + host, BackendException.class, "cluster support");
  }

  @Test
  void newerStoredFormatIsRefusedAndLeftAlone() {
    try (Errand errand = Errands.connect(url)) {
      errand.submit(DOUBLE.call(1));
    }
    String meta = redis.keys("*:meta").get(0);
    redis.call("HSET", meta, "format", "999");

    assertRefused(url, BackendException.class, "format", "999");
    assertThat(redis.call("HGET", meta, "format")).isEqualTo("999");
  }

  @Test
  void evictionPolicyGetsOneWarningEvenWhereConfigIsRefused() {
    try (RedisProcess evicting =
            RedisProcess.start("maxmemory-policy allkeys-lru", "rename-command CONFIG \"\"");
        Errand errand = Errands.connect(evicting.url())) {
      evicting.restart();
      Work.eventually().ignoreExceptions().until(() -> errand.find(DOUBLE, "k").isEmpty());
    }

    assertThat(logs.warnings()).singleElement().asString().contains("allkeys-lru", "noeviction");
  }

  private void assertRefused(String wrong, Class<? extends Exception> type, String... message) {
    Throwable thrown = catchThrowable(() -> Errands.connect(wrong).close());

    assertThat(thrown).isInstanceOf(type).hasMessageContainingAll(message);
    StringWriter trace = new StringWriter();
    thrown.printStackTrace(new PrintWriter(trace));
    assertThat(trace + logs.everything()).doesNotContain("hush");
  }
}
