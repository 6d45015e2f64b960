package dev.errand.webhooks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.google.common.net.InetAddresses;
import dev.errand.Run;
import java.io.IOException;
import java.net.Inet6Address;
import java.net.InetSocketAddress;
import java.net.Proxy;
import java.net.ProxySelector;
import java.net.SocketAddress;
import java.net.URI;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Everything here goes through the {@link FakeNetwork}, which reaches only the test's receiver. */
class AddressGuardTest extends Scene {
  private static final WebhookSettings STRICT = QUICK.withAllowed();

  private final Receiver receiver = receiver();

  /** No test goes on unless lookups and connections are seen to pass through the fake. */
  @BeforeEach
  void fakeNetworkIsInTheWay() throws InterruptedException {
    assertThat(post(LOCAL, receiver.url()).isSuccess()).isTrue();
    assertThat(network.connected).hasSize(1);
    network.name("localhost", "127.0.0.1");
    assertThat(post(LOCAL, urlOf("localhost")).isSuccess()).isTrue();
    assertThat(network.connected).hasSize(2);
    network.connected.clear();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "127.0.0.1",
        "127.9.9.9",
        "0.0.0.0",
        "10.0.0.1",
        "172.16.0.1",
        "172.31.255.255",
        "192.168.1.1",
        "169.254.169.254",
        "100.100.100.200",
        "192.0.0.192",
        "224.0.0.1",
        "255.255.255.255",
        "::",
        "::1",
        "fe80::1",
        "fc00::1",
        "fd00:ec2::254",
        "ff02::1",
        "::ffff:10.0.0.1",
        "::10.0.0.1",
        "64:ff9b::a9fe:a9fe",
        "2002:a00:1::1"
      })
  void addressThatIsNotPublicIsRefusedByNameAndAsWritten(String address) throws Exception {
    network.name("customer.test", address);
    String literal = urlOf(address.contains(":") ? "[" + address + "]" : address);

    assertThat(post(STRICT, urlOf("customer.test")).refused()).isTrue();
    assertThat(post(STRICT, literal).refused()).isTrue();

    assertThat(STRICT.refuses(Endpoint.of(literal, "*"))).isTrue();
    assertThat(network.connected).isEmpty();
  }

  @Test
  void loopbackWrittenAsOneNumberIsRefused() throws Exception {
    network.name("2130706433", "127.0.0.1");

    assertThat(post(STRICT, urlOf("2130706433")).refused()).isTrue();
    assertThat(network.connected).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "203.0.113.7, '', true",
    "172.32.0.1, '', true",
    "172.15.255.255, '', true",
    "2001:db8::1, '', true",
    "64:ff9b::cb00:7107, '', true",
    "10.1.2.3, '10.1.0.0/16', true",
    "10.2.0.0, '10.1.0.0/16', false",
    "127.0.0.2, '127.0.0.1', false",
    "::1, '127.0.0.0/8, [::1]', true",
    "fd00::5, '0.0.0.0/0', false",
    "fd00::5, 'FD00::/8', true",
    "10.0.0.1, 'Customer.test', true",
    "10.0.0.1, 'other.test', false"
  })
  void publicAndListedAddressesArePermitted(String address, String allowed, boolean permitted) {
    assertThat(
            AddressGuard.allowing(List.of(allowed))
                .permits("customer.test", InetAddresses.forString(address)))
        .isEqualTo(permitted);
  }

  @Test
  void mappedAddressFromAResolverCountsAsItsIpv4Address() throws Exception {
    byte[] mapped = {0, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, -1, 10, 0, 0, 1};
    Inet6Address address = Inet6Address.getByAddress("a.test", mapped, 0);

    assertThat(STRICT.guard().permits("a.test", address)).isFalse();
    assertThat(STRICT.withAllowed("10.0.0.1").guard().permits("a.test", address)).isTrue();
  }

  @Test
  void nameThatMovesToAPrivateAddressIsRefusedFromThenOn() throws Exception {
    receiver.answer(200, "", Map.of("Connection", "close"));
    Webhooks webhooks = delivering(connect(), QUICK);
    network.name("customer.test", "127.0.0.1");
    String id = subscribe(webhooks, urlOf("customer.test"), "*");
    assertThat(publishOne(webhooks, "a").await(LONG)).isEqualTo(200);

    network.name("customer.test", "10.0.0.1");
    Run<Integer> run = publishOne(webhooks, "a");

    assertThat(failureOf(run)).contains("10.0.0.1", "ERRAND_WEBHOOKS_ALLOW");
    assertThat(run.status().attempts()).isOne();
    assertThat(webhooks.deliveries().listFor(id, 1).items().get(0).detail()).contains("not public");
  }

  @Test
  void hostWithSeveralAddressesIsReachedOnlyAtAPermittedOne() throws Exception {
    network.name("customer.test", "10.0.0.1", "fd00::1", "127.0.0.1");

    assertThat(post(LOCAL, urlOf("customer.test")).isSuccess()).isTrue();
  }

  @Test
  void listedNameOpensItsAddressToNoOtherHost() throws Exception {
    WebhookSettings settings = STRICT.withAllowed("inside.test");
    network.name("inside.test", "127.0.0.1");

    assertThat(post(settings, urlOf("inside.test")).isSuccess()).isTrue();
    assertThat(post(settings, urlOf("localhost")).refused()).isTrue();
    assertThat(post(settings, receiver.url()).refused()).isTrue();
  }

  @Test
  void proxyOfTheJvmIsNotUsed() throws Exception {
    Receiver proxy = receiver();
    ProxySelector before = ProxySelector.getDefault();
    ProxySelector.setDefault(
        new ProxySelector() {
          @Override
          public List<Proxy> select(URI uri) {
            Proxy.Type type = uri.getScheme().equals("socket") ? Proxy.Type.SOCKS : Proxy.Type.HTTP;
            return List.of(new Proxy(type, new InetSocketAddress("127.0.0.1", proxy.port())));
          }

          @Override
          public void connectFailed(URI uri, SocketAddress address, IOException error) {}
        });
    try {
      assertThat(post(LOCAL, receiver.url()).isSuccess()).isTrue();
    } finally {
      ProxySelector.setDefault(before);
    }

    assertThat(proxy.requests()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"10.0.0.0/33", "127.0.0.1:8080", "http://a.test", "*", "10.0.0", "a/8"})
  void entryThatIsNoAddressRangeOrNameIsRefused(String entry) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> LOCAL.withAllowed(entry))
        .withMessageContainingAll(entry, "ERRAND_WEBHOOKS_ALLOW");
  }

  private String urlOf(String host) {
    return "http://" + host + ":" + receiver.port() + "/hook";
  }

  private EndpointResponse post(WebhookSettings settings, String url) throws InterruptedException {
    return new HttpSender(settings, network).post(url, Map.of(), new byte[0]);
  }
}
