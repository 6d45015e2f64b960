package dev.errand.integration;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.Guice;
import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.guice.ErrandModule;
import dev.errand.rabbitmq.RabbitMqModule;
import dev.errand.servers.Certificates;
import dev.errand.servers.RabbitProcess;
import dev.errand.servers.TcpProxy;
import dev.errand.spi.Transport;
import dev.errand.spi.Transport.Message;
import dev.errand.testkit.contract.TransportContract;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** That each part of a URL takes effect. The login and the virtual host are in the outer class. */
abstract class RabbitOptionsGroup {
  private final RabbitProcess rabbit;
  private final Certificates certificates;
  private final String namespace = "options-" + UUID.randomUUID();

  RabbitOptionsGroup(RabbitProcess rabbit, Certificates certificates) {
    this.rabbit = rabbit;
    this.certificates = certificates;
  }

  /** The broker asks for 60 s at most, and AMQP counts whole seconds. */
  @ParameterizedTest
  @CsvSource({"'', 15", "heartbeat=7s, 7", "heartbeat=200ms, 1", "heartbeat=2m, 60"})
  void bothConnectionsHaveTheHeartbeat(String query, int seconds) throws Exception {
    try (AmqpProxy proxy = new AmqpProxy(rabbit.url(), rabbit.port());
        Transport transport = open(proxy.url() + "?" + query)) {
      transport.broadcast("news", new byte[0]);

      assertThat(proxy.heartbeats).containsExactly(seconds, seconds);
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"amqp", "amqps"})
  void theTimeoutBoundsAHandshake(String scheme) throws Exception {
    try (ServerSocket mute = new ServerSocket(0, 5, InetAddress.getByName("127.0.0.1"))) {
      String url = scheme + "://127.0.0.1:" + mute.getLocalPort() + "?timeout=500ms";

      assertGivesUpAfter(500, () -> open(url));
    }
  }

  @Test
  void theTimeoutBoundsARequestAndAConfirm() {
    List<Message> one = List.of(new Message("work", 0, new byte[0]));
    try (TcpProxy proxy = TcpProxy.to(rabbit.port());
        Transport transport = open(through(proxy) + "?timeout=1s&heartbeat=1m")) {
      Work.eventually()
          .ignoreException(BackendException.class)
          .untilAsserted(() -> transport.send(one));
      proxy.silence();

      assertGivesUpAfter(1000, () -> transport.send(one));
      assertGivesUpAfter(1000, () -> transport.depth(List.of("work")));
    }
  }

  @Test
  void anyHostThatAnswersIsUsedWhereverItStands() {
    try (TcpProxy first = TcpProxy.to(rabbit.port());
        TcpProxy second = TcpProxy.to(rabbit.port())) {
      String url = through(first) + "," + second.address();
      for (TcpProxy down : List.of(first, second)) {
        down.goDown();
        try (Transport transport = open(url)) {
          assertThat(transport.depth(List.of("unmade"))).isEmpty();
        }
        down.restore();
      }
    }
  }

  @Test
  void tlsRefusesAnotherHostNameAnotherCaAndAnotherClientCertificate() {
    try (Certificates other = Certificates.create()) {
      String url = rabbit.tlsUrl();
      open(url + tls(certificates, certificates)).close();

      assertThatThrownBy(
              () -> open(url.replace("127.0.0.1", "localhost") + tls(certificates, certificates)))
          .isInstanceOf(BackendException.class)
          .hasMessageContainingAll("TLS handshake", "localhost");
      assertThatThrownBy(() -> open(url + tls(other, certificates)))
          .isInstanceOf(BackendException.class)
          .hasMessageContaining("TLS handshake");
      assertThatThrownBy(() -> open(url + tls(certificates, other)))
          .isInstanceOf(BackendException.class);
    }
  }

  @Test
  void theModuleUsesItsWholeUrlAndRefusesAWrongOneAtOnce() throws Exception {
    try (AmqpProxy proxy = new AmqpProxy(rabbit.url(), rabbit.port());
        Errand errand =
            Guice.createInjector(
                    new ErrandModule(), new RabbitMqModule(" " + proxy.url() + "?heartbeat=9s\n"))
                .getInstance(Errand.class)) {
      assertThat(errand.admin().deadLetters().purgeAll()).isZero();

      assertThat(proxy.heartbeats).containsOnly(9);
    }
    assertThatThrownBy(() -> new RabbitMqModule("amqp://app:secret@localhost?timeout=0s"))
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("timeout")
        .hasMessageNotContaining("secret");
  }

  /** The upper bound only tells the URL's timeout from the default of 10 s. */
  private static void assertGivesUpAfter(long millis, ThrowingCallable request) {
    long start = System.nanoTime();
    assertThatThrownBy(request)
        .isInstanceOf(BackendException.class)
        .hasMessageContaining("did not answer within " + millis + " ms");
    assertThat(Duration.ofNanos(System.nanoTime() - start))
        .isBetween(Duration.ofMillis(millis - 5), Duration.ofMillis(9900));
  }

  private static String tls(Certificates trusted, Certificates own) {
    return "?ca=" + trusted.ca() + "&cert=" + own.certificate() + "&key=" + own.key();
  }

  private String through(TcpProxy proxy) {
    return rabbit.url().replaceFirst("@.*", "@" + proxy.address());
  }

  private Transport open(String url) {
    return TransportContract.brokerFor(url).open(namespace);
  }
}
