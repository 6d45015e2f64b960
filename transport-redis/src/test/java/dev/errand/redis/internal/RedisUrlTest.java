package dev.errand.redis.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RedisUrlTest {
  @Test
  void hostAloneGetsTheDefaults() {
    RedisUrl url = RedisUrl.parse("redis://localhost");

    assertThat(url.topology()).isEqualTo(new RedisUrl.Single(new Address("localhost", 6379)));
    assertThat(url.login()).isEqualTo(Login.NONE);
    assertThat(url.database()).isZero();
    assertThat(url.tls()).isEmpty();
    assertThat(url.timeout()).isEqualTo(Duration.ofSeconds(5));
    assertThat(url.waitReplicas()).isZero();
  }

  @Test
  void everyPartIsRead() {
    RedisUrl url =
        RedisUrl.parse(
            "REDISS://app:pw@[::1]:7000/3?timeout=250ms&waitReplicas=2&ca=a%20b.pem&cert=c&key=k");

    assertThat(url.login()).isEqualTo(new Login("app", "pw"));
    assertThat(url.database()).isEqualTo(3);
    assertThat(url.timeout()).isEqualTo(Duration.ofMillis(250));
    assertThat(url.waitReplicas()).isEqualTo(2);
    assertThat(url.tls())
        .contains(
            new RedisUrl.Tls(
                Optional.of(Path.of("a b.pem")),
                Optional.of(new RedisUrl.Identity(Path.of("c"), Path.of("k")))));
    assertThat(url).hasToString("rediss://[::1]:7000/3");
  }

  @ParameterizedTest
  @CsvSource({"1ms, PT0.001S", "7s, PT7S", "2m, PT2M"})
  void timeoutTakesEachUnit(String text, Duration timeout) {
    assertThat(RedisUrl.parse("redis://localhost?timeout=" + text).timeout()).isEqualTo(timeout);
  }

  @Test
  void largestNumbersAreTaken() {
    RedisUrl url = RedisUrl.parse(" redis://localhost:65535/999999?waitReplicas=100\n");

    assertThat(url).hasToString("redis://localhost:65535/999999");
    assertThat(url.waitReplicas()).isEqualTo(100);
  }

  @ParameterizedTest
  @CsvSource({
    ":a%23b%2Fc%40d, '', a#b/c@d",
    "secret, '', secret",
    "app:a:b+c, app, a:b+c",
    "app:%C3%A9, app, é",
    "app:, app, ''"
  })
  void loginIsDecoded(String text, String user, String password) {
    assertThat(RedisUrl.parse("redis://" + text + "@localhost").login())
        .isEqualTo(new Login(user, password));
  }

  @Test
  void sentinelsHaveALoginOfTheirOwnAndNeitherPasswordIsShown() {
    RedisUrl url =
        RedisUrl.parse(
            "redis-sentinel://:hush@a,b:5000/1?master=main&sentinelPassword=hush2&tls=true");

    assertThat(url.topology())
        .isEqualTo(
            new RedisUrl.Sentinels(
                List.of(new Address("a", 26379), new Address("b", 5000)),
                "main",
                new Login("", "hush2")));
    assertThat(url.tls()).isPresent();
    assertThat(url).hasToString("redis-sentinel://a:26379,b:5000/1?master=main");
    assertThat(url.topology() + " " + url.login()).doesNotContain("hush");
  }

  @Test
  void clusterTakesSeveralHosts() {
    assertThat(RedisUrl.parse("redis-cluster://a,b:7001/").topology())
        .isEqualTo(new RedisUrl.Cluster(List.of(new Address("a", 6379), new Address("b", 7001))));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "redis://:hush#hush@localhost",
        "redis://:hush/hush@localhost",
        "redis://:hush@hush@localhost",
        "redis://:hush?hush@localhost",
        "redis://:hush%hush@localhost",
        "redis://app:hush@hush/hush@localhost/0",
        "redis-sentinel://localhost?master=m&sentinelPassword=hush&hush=hush",
        "redis-sentinel://localhost?master=m&sentinelPassword=hush#hush"
      })
  void unencodedPasswordGetsAdviceAndIsNotShown(String url) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RedisUrl.parse(url))
        .withMessageContaining("percent-encode it")
        .withMessageNotContaining("hush")
        .withNoCause();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          localhost:6379                       | must begin with redis://
          http://:hush@localhost               | must begin with redis://
          redis://                             | malformed host
          redis://:hush                        | malformed host
          redis://app:hush                     | wrong port
          redis://localhost:65536              | wrong port
          redis://localhost/hush               | wrong database
          redis://localhost/-1                 | wrong database
          redis://a,b                          | several hosts
          redis://localhost?password=hush      | unknown parameter "password"
          redis://localhost?master=m           | unknown parameter "master"
          redis://localhost?timeout=5          | wrong timeout
          redis://localhost?timeout=0s         | wrong timeout
          redis://localhost?timeout=           | no value for timeout
          redis://localhost?tls=true&tls=true  | tls twice
          redis://localhost?tls=yes            | wrong value for tls
          rediss://localhost?tls=false         | wrong value for tls
          redis://localhost?ca=ca.pem          | TLS is off
          rediss://localhost?cert=c.pem        | needs both
          rediss://localhost?ca=%00            | not a path
          redis://localhost?waitReplicas=-1    | wrong waitReplicas
          redis://localhost?waitReplicas=101   | wrong waitReplicas
          redis://localhost:0                  | wrong port
          redis://localhost/1000000            | wrong database
          rediss://localhost?key=k.pem         | needs both
          redis://localhost?cert=c&key=k       | TLS is off
          redis-cluster://a?sentinelUser=u     | unknown parameter "sentinelUser"
          redis-sentinel://localhost           | names no master
          redis-cluster://localhost/1          | only database 0
          """)
  void wrongUrlIsRefusedWithTheCause(String url, String cause) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> RedisUrl.parse(url))
        .withMessageContaining(cause)
        .withMessageNotContaining("hush")
        .withNoCause();
  }
}
