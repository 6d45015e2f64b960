package dev.errand.integration;

import static dev.errand.integration.Work.DOUBLE;
import static dev.errand.integration.Work.assertRunsWork;
import static dev.errand.integration.Work.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.BackendException;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.core.Errands;
import dev.errand.servers.Certificates;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import dev.errand.spi.Topic;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.cert.CertificateFactory;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Passwords, ACL users, TLS and database numbers. */
@NeedsServer
class RedisAccessTest {
  /** The rule that docs/backends/redis.md gives. */
  private static final String ACL =
      "~errand:* &errand:* +@read +@write +@scripting +@pubsub +@connection -@dangerous"
          + " +time +info +wait +cluster|slots";

  private static final String TRUST_STORE = "javax.net.ssl.trustStore";

  @AutoClose private static final Certificates CERTIFICATES = Certificates.create();

  @AutoClose
  private final RedisProcess redis =
      RedisProcess.start(CERTIFICATES.redisConfig().toArray(String[]::new));

  @AutoClose private final Logs logs = new Logs();

  @Test
  void passwordWithReservedCharactersWorksWhenPercentEncoded() throws Exception {
    try (RedisProcess guarded = RedisProcess.start("requirepass \"hush#/@+%\"")) {
      assertRunsWork(guarded.url().replace("//", "//:hush%23%2F%40+%25@"));
    }
    assertThat(logs.everything()).doesNotContain("hush");
  }

  @Test
  void aclUserNeedsOnlyTheDocumentedPermissions() throws Exception {
    assertRunsWork(urlOfUser(ACL) + "/2");

    assertThat(redis.call("ACL", "LOG")).isEqualTo(List.of());
  }

  @Test
  void aclUserCanDoWithoutInfo() throws Exception {
    assertRunsWork(urlOfUser(ACL + " -info"));

    assertThat(logs.warnings()).isEmpty();
  }

  @Test
  void aclUserWithoutTheKeysIsToldSo() {
    String url = urlOfUser(ACL.replace("~errand:*", "~other:*"));

    assertThatThrownBy(() -> Errands.connect(url))
        .isInstanceOf(BackendException.class)
        .hasMessageContainingAll("NOPERM", "ACL user");
  }

  @Test
  void tlsWorksWithANamedCa() throws Exception {
    assertRunsWork(tlsUrl() + "?ca=" + CERTIFICATES.ca());
  }

  @Test
  void tlsParameterDecidesWithThePlainScheme() {
    Errands.connect(tlsUrl().replace("rediss", "redis") + "?tls=true&ca=" + CERTIFICATES.ca())
        .close();
    Errands.connect(redis.url() + "?tls=false").close();
  }

  @Test
  void namedCaTakesThePlaceOfTheTrustStore(@TempDir Path directory) throws Exception {
    System.setProperty(TRUST_STORE, trustStore(directory.resolve("trusted.jks")).toString());
    try (Certificates other = Certificates.create()) {
      Errands.connect(tlsUrl()).close();
      assertRefused(tlsUrl() + "?ca=" + other.ca(), "TLS failed");
    } finally {
      System.clearProperty(TRUST_STORE);
    }
  }

  @Test
  void clientCertificateIsSentWhenTheServerAsksForOne() throws Exception {
    redis.call("CONFIG", "SET", "tls-auth-clients", "yes");
    String url = tlsUrl() + "?ca=" + CERTIFICATES.ca();

    assertRefused(url, "TLS");
    assertRunsWork(url + "&cert=" + CERTIFICATES.certificate() + "&key=" + CERTIFICATES.key());
  }

  @Test
  void certificateOfAnUnknownCaIsRefused() {
    assertRefused(tlsUrl(), "TLS failed", "ca=FILE");
  }

  @Test
  void certificateForAnotherHostIsRefused() {
    assertRefused(
        tlsUrl().replace("127.0.0.1", "localhost") + "?ca=" + CERTIFICATES.ca(),
        "TLS failed",
        "localhost");
  }

  @Test
  void tlsOnOneSideOnlyIsNamed() {
    assertRefused(tlsUrl().replace("rediss", "redis") + "?timeout=1s", "without TLS");
    assertRefused(redis.url().replace("redis", "rediss") + "?timeout=1s", "over TLS");
  }

  @Test
  void unusableCaFileIsNamed() {
    assertRefused(tlsUrl() + "?ca=missing.pem", "missing.pem", "not a readable file");
    assertRefused(tlsUrl() + "?ca=" + CERTIFICATES.key(), "Cannot set up TLS", "PEM");
  }

  @Test
  void databasesShareNeitherRunsNorHints() {
    try (Errand one = Errands.connect(redis.url() + "/1");
        Errand two = Errands.connect(redis.url() + "/2");
        Hints endedInTwo = new Hints(redis.url() + "/2", Topic.ENDED)) {
      Run<Integer> inOne = one.submit(DOUBLE.call(1).key("k"));
      assertThat(two.find(DOUBLE, "k")).isEmpty();
      Run<Integer> inTwo = two.submit(DOUBLE.call(2).key("k"));

      inOne.cancel();
      inTwo.cancel();

      eventually().until(() -> endedInTwo.subjects().contains(inTwo.id()));
      assertThat(endedInTwo.subjects()).containsExactly(inTwo.id());
      assertThat(redis.call("INFO", "keyspace").toString().lines())
          .filteredOn(line -> line.startsWith("db"))
          .extracting(line -> line.substring(0, line.indexOf(':')))
          .containsExactly("db1", "db2");
    }
  }

  private String urlOfUser(String rule) {
    redis.call(("ACL SETUSER app on >hush " + rule).split(" "));
    return redis.url().replace("//", "//app:hush@");
  }

  private static Path trustStore(Path file) throws IOException, GeneralSecurityException {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    try (InputStream ca = Files.newInputStream(CERTIFICATES.ca());
        OutputStream out = Files.newOutputStream(file)) {
      store.setCertificateEntry(
          "ca", CertificateFactory.getInstance("X.509").generateCertificate(ca));
      store.store(out, new char[0]);
    }
    return file;
  }

  private String tlsUrl() {
    return "rediss://127.0.0.1:" + redis.tlsPort();
  }

  private static void assertRefused(String url, String... message) {
    assertThatThrownBy(() -> Errands.connect(url))
        .isInstanceOf(BackendException.class)
        .hasMessageContainingAll(message);
  }
}
