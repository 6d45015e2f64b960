package dev.errand.rabbitmq.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.rabbitmq.client.Address;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RabbitUrlTest {
  @Test
  void aBareHostHasTheBrokersDefaults() {
    RabbitUrl url = RabbitUrl.parse("amqp://localhost/");

    assertThat(url.hosts()).containsExactly(new Address("localhost", 5672));
    assertThat(url)
        .extracting(RabbitUrl::user, RabbitUrl::password, RabbitUrl::virtualHost, RabbitUrl::tls)
        .containsExactly("guest", "guest", "/", null);
    assertThat(url.timeout()).isEqualTo(Duration.ofSeconds(10));
    assertThat(url.heartbeat()).isEqualTo(Duration.ofSeconds(15));
  }

  @Test
  void everyPartIsDecoded() {
    RabbitUrl url =
        RabbitUrl.parse(
            "AMQPS://a%40b:p%23%2F+:x@node_1,[::1]:5/team%2Fa?timeout=250ms&heartbeat=1m");

    assertThat(url.hosts()).containsExactly(new Address("node_1", 5671), new Address("::1", 5));
    assertThat(url)
        .extracting(RabbitUrl::user, RabbitUrl::password, RabbitUrl::virtualHost)
        .containsExactly("a@b", "p#/+:x", "team/a");
    assertThat(url.timeout()).isEqualTo(Duration.ofMillis(250));
    assertThat(url.heartbeat()).isEqualTo(Duration.ofMinutes(1));
    assertThat(url.tls()).isNotNull();
    assertThat(url.toString()).doesNotContain("p#");
  }

  @ParameterizedTest
  @CsvSource({
    "amqp://app:secret#1@localhost, percent-encode",
    "amqp://app:secret/1@localhost, percent-encode",
    "amqp://app:secret?1@localhost, percent-encode",
    "amqp://app:1@secret@localhost, percent-encode",
    "amqp://app:secret%zz@localhost, %25",
    "amqp://app:secret, host or port",
    "amqp://app:secret@, host or port",
    "amqp://app:secret@localhost:70000, host or port",
    "amqp://app:secret@localhost/a/b, virtual host",
    "amqp://localhost?password=secret, unknown parameter",
    "amqp://app:secret@localhost?timeout=soon, 10s",
    "amqp://app:secret@localhost?heartbeat=0s, heartbeat",
    "amqp://app:secret@localhost?ca=ca.pem, amqps",
    "amqp://app:secret@localhost?cert=cert.pem&key=key.pem, amqps",
    "amqps://app:secret@localhost?key=key.pem, Give both",
    "amqps://app:secret@localhost?cert=cert.pem, Give both",
    "amqps://app:secret@localhost?ca=missing.pem, missing.pem",
  })
  void aWrongUrlIsRefusedWithoutItsPassword(String url, String advice) {
    assertThatThrownBy(() -> RabbitUrl.parse(url))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining(advice)
        .hasMessageNotContaining("secret");
  }
}
