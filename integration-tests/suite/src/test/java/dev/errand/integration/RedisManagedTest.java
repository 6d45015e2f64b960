package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.assertDoubled;
import static dev.errand.integration.Work.assertRunsWork;
import static dev.errand.integration.Work.calls;
import static dev.errand.integration.Work.doubler;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Concurrency;
import dev.errand.Errand;
import dev.errand.core.Errands;
import dev.errand.redis.RedisBackend;
import dev.errand.redis.RedisCredentials;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.Ports;
import dev.errand.servers.RedisProcess;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** What a managed service does that a plain server does not. Every token here holds "hush". */
@NeedsServer
class RedisManagedTest {
  @AutoClose private final RedisProcess redis = RedisProcess.start("requirepass admin");
  @AutoClose private final Logs logs = new Logs();
  private final AtomicReference<Supplier<RedisCredentials>> issuer = new AtomicReference<>();

  @Test
  void everyConnectionComesBackWithTheNewToken() throws Exception {
    issue("hush-1");
    try (Errand errand = connect()) {
      doubler(errand).start();
      assertDoubled(errand.submitAll(calls(DOUBLE, 3)));

      issue("hush-2");
      redis.call("CLIENT", "KILL", "USER", "app");

      eventually().ignoreExceptions().until(() -> errand.find(DOUBLE, "k").isEmpty());
      assertDoubled(errand.submitAll(calls(DOUBLE, 3)));
      eventually()
          .until(() -> redis.call("CLIENT", "LIST", "TYPE", "pubsub").toString().contains("=app"));
    }
    assertThat(logs.everything()).doesNotContain("hush");
  }

  @Test
  void supplierIsAskedForEachConnectionAndNotForEachRequest() {
    issue("hush");
    AtomicInteger asked = new AtomicInteger();
    Supplier<RedisCredentials> valid = issuer.get();
    issuer.set(
        () -> {
          asked.incrementAndGet();
          return valid.get();
        });

    try (Errand errand = connect()) {
      calls(DOUBLE, 5).forEach(errand::submit);

      eventually().untilAsserted(() -> assertThat(asked).hasValue(connectionsOfApp()));
    }
  }

  @Test
  void supplierThatFailsIsNamedAndAskedAgain() {
    issue("hush-1");
    try (Errand errand = connect()) {
      issuer.set(
          () -> {
            throw new NoClassDefFoundError("com/acme/Tokens");
          });
      redis.call("CLIENT", "KILL", "USER", "app");
      eventually()
          .untilAsserted(
              () ->
                  assertThatThrownBy(() -> errand.find(DOUBLE, "k"))
                      .isInstanceOf(BackendException.class)
                      .hasMessageContainingAll("supplier of credentials", "com/acme/Tokens"));

      issue("hush-2");

      eventually().ignoreExceptions().until(() -> errand.find(DOUBLE, "k").isEmpty());
    }
  }

  @Test
  void mistakesWithCredentialsAreNamedWithoutTheToken() {
    issue("hush");
    issuer.set(() -> new RedisCredentials("app", "hush-expired"));
    assertThatThrownBy(this::connect)
        .isInstanceOf(BackendException.class)
        .hasMessageContainingAll("WRONGPASS", "expired.")
        .hasMessageNotContaining("hush");
    issuer.set(() -> null);
    assertThatThrownBy(this::connect)
        .isInstanceOf(BackendException.class)
        .hasMessageContainingAll("supplier of credentials", "returned null");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RedisBackend.of("redis://app:hush@localhost", issuer.get()))
        .withMessageContaining("has a login")
        .withMessageNotContaining("hush");
    assertThatIllegalArgumentException().isThrownBy(() -> new RedisCredentials("app", ""));
    assertThat(new RedisCredentials("app", "hush").toString())
        .contains("app")
        .doesNotContain("hush");
  }

  @Test
  void serverWithoutInfoIsUsedAndStillChecked() throws Exception {
    try (RedisProcess bare = RedisProcess.start("rename-command INFO \"\"")) {
      assertRunsWork(bare.url());
      assertThat(logs.warnings()).isEmpty();
      assertThat(logs.everything()).contains("maxmemory-policy", "not checked");

      bare.call("REPLICAOF", Ports.HOST, String.valueOf(redis.port()));
      assertThatThrownBy(() -> Errands.connect(bare.url())).hasMessageContaining("the master");
    }
  }

  @Test
  void volatilePolicyGetsNoWarningSinceOnlyRepliesHaveAnExpiry() throws Exception {
    redis.call("CONFIG", "SET", "maxmemory-policy", "volatile-lru");
    try (Errand errand = Errands.connect(redis.url().replace("//", "//:admin@") + "?timeout=5m")) {
      doubler(errand).start();
      assertDoubled(errand.submitAll(calls(DOUBLE.withLimit(Concurrency.max(1)), 3)));
      errand.submit(DOUBLE.call(1).key("k").after(Duration.ofHours(1)));
      errand.submit(DOUBLE.call(2).queue("unserved")).cancel();

      assertThat(redis.keys("*"))
          .filteredOn(key -> (Long) redis.call("TTL", key) >= 0)
          .isNotEmpty()
          .allSatisfy(
              key -> {
                assertThat(key).contains(":reply:");
                assertThat((Long) redis.call("TTL", key)).as("twice timeout").isBetween(500L, 600L);
              });
    }
    assertThat(logs.warnings()).isEmpty();
    assertThat(logs.everything()).containsOnlyOnce("volatile-lru, which evicts no run");
  }

  /** Makes this the only token that the server takes, and the one that the supplier gives. */
  private void issue(String token) {
    issuer.set(() -> new RedisCredentials("app", token));
    redis.call("ACL", "SETUSER", "app", "on", "resetpass", ">" + token, "~*", "&*", "+@all");
  }

  private int connectionsOfApp() {
    String clients = redis.call("CLIENT", "LIST").toString();
    return (int) clients.lines().filter(client -> client.contains("user=app")).count();
  }

  private Errand connect() {
    return Errands.builder()
        .backend(RedisBackend.of(redis.url() + "?timeout=2s", () -> issuer.get().get()))
        .connect();
  }
}
