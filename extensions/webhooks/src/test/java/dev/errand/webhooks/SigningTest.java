package dev.errand.webhooks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Level;
import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.core.read.ListAppender;
import com.google.common.hash.HashFunction;
import com.google.common.hash.Hashing;
import com.standardwebhooks.Webhook;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Base64;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.slf4j.LoggerFactory;

class SigningTest extends Scene {
  private static final String SECRET = "whsec_ZXJyYW5kLXRlc3Qtc2VjcmV0LTAxMjM0NTY3";
  private static final long NOW = 1_900_000_000;
  private static final byte[] BODY = "{\"a\":1}".getBytes(UTF_8);
  private static final WebhookVerifier VERIFIER =
      WebhookVerifier.of(SECRET).withClock(InstantSource.fixed(Instant.ofEpochSecond(NOW)));

  @ParameterizedTest
  @EnumSource(names = {"SHA256", "SHA512"})
  void hexSignatureIsAnHmacOfTheBodyForEachValidSecret(Signing signing) throws Exception {
    Receiver receiver = receiver();
    Webhooks webhooks = delivering(connect(), LOCAL);
    Endpoint endpoint = Endpoint.of(receiver.url(), "*").withSigning(signing);
    String id = webhooks.subscriptions().add(endpoint, "old sécret").subscription().id();

    webhooks.publish(event("order.paid", "e1")).get(0).await(LONG);
    Receiver.Request before = receiver.last();
    webhooks.subscriptions().rotate(id, "new!");
    publishOne(webhooks, "order.paid").await(LONG);
    Receiver.Request during = receiver.last();

    assertThat(before.header("X-Webhook-Signature")).isEqualTo(hex(signing, "old sécret", before));
    assertThat(before.header("X-Webhook-Event-Type")).isEqualTo("order.paid");
    assertThat(before.header("X-Webhook-Event-ID")).isEqualTo("e1");
    assertThat(before.header("X-Webhook-Timestamp")).matches("[0-9]{10}");
    assertThat(during.header("X-Webhook-Signature"))
        .isEqualTo(hex(signing, "new!", during) + " " + hex(signing, "old sécret", during));
    WebhookVerifier old = WebhookVerifier.of(signing, "old sécret");
    assertThat(old.isValid(during::header, during.body())).isTrue();
    assertThat(old.isValid(during::header, before.body())).isFalse();
    assertThat(old.isValid(name -> null, during.body())).isFalse();
    assertThat(WebhookVerifier.of(signing, "new!").isValid(before::header, before.body()))
        .isFalse();
  }

  @ParameterizedTest
  @CsvSource({"0, true", "-300, true", "300, true", "-301, false", "301, false"})
  void verifierTakesTheStandardLibrarysSignatureForFiveMinutes(long offset, boolean valid)
      throws Exception {
    assertThat(VERIFIER.isValid(signedAt(NOW + offset)::get, BODY)).isEqualTo(valid);
  }

  @ParameterizedTest
  @CsvSource({
    "webhook-id, other",
    "webhook-id,",
    "webhook-timestamp, 1900000001",
    "webhook-timestamp, 99999999999999999999",
    "webhook-timestamp, soon",
    "webhook-timestamp,",
    "webhook-signature, ''",
    "webhook-signature, 'v1,'",
    "webhook-signature,"
  })
  void verifierRefusesAChangedOrMissingHeader(String name, String value) throws Exception {
    Map<String, String> headers = signedAt(NOW);
    headers.put(name, value);

    assertThat(VERIFIER.isValid(headers::get, BODY)).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"10, 10, true", "10, 11, false", "600, -600, true", "600, -601, false"})
  void toleranceIsASetting(long tolerance, long offset, boolean valid) throws Exception {
    WebhookVerifier verifier = VERIFIER.withTolerance(Duration.ofSeconds(tolerance));

    assertThat(verifier.isValid(signedAt(NOW + offset)::get, BODY)).isEqualTo(valid);
  }

  @ParameterizedTest
  @CsvSource({
    "STANDARD, 1, 2",
    "STANDARD, 23, 2",
    "STANDARD, 24, 0",
    "SHA256, 23, 2",
    "SHA256, 24, 0"
  })
  void shortSecretIsTakenWithAWarning(Signing signing, int bytes, int warnings) throws Exception {
    Logger logger = (Logger) LoggerFactory.getLogger(Subscriptions.class);
    ListAppender<ILoggingEvent> log = new ListAppender<>();
    log.start();
    logger.setLevel(Level.WARN);
    logger.addAppender(log);
    closing(() -> logger.setLevel(null));
    closing(() -> logger.detachAppender(log));
    String secret =
        signing == Signing.STANDARD
            ? "whsec_" + Base64.getEncoder().encodeToString(new byte[bytes])
            : "s".repeat(bytes);
    Subscriptions subscriptions = on(connect(), LOCAL).subscriptions();

    IssuedSecret issued =
        subscriptions.add(Endpoint.of("https://customer.test", "*").withSigning(signing), secret);
    assertThat(subscriptions.rotate(issued.subscription().id()).warning()).isEmpty();
    subscriptions.rotate(issued.subscription().id(), secret);

    assertThat(issued.warning().isPresent()).isEqualTo(warnings > 0);
    assertThat(log.list)
        .hasSize(warnings)
        .extracting(ILoggingEvent::getFormattedMessage)
        .allSatisfy(
            text -> assertThat(text).contains(bytes + " byte", "24").doesNotContain(secret));
  }

  @Test
  void verifierRefusesAChangedBody() throws Exception {
    assertThat(VERIFIER.isValid(signedAt(NOW)::get, "{\"a\":2}".getBytes(UTF_8))).isFalse();
  }

  private static Map<String, String> signedAt(long time) throws Exception {
    String signature = new Webhook(SECRET).sign("e1", time, new String(BODY, UTF_8));
    return new HashMap<>(
        Map.of("webhook-id", "e1", "webhook-timestamp", "" + time, "webhook-signature", signature));
  }

  private static String hex(Signing signing, String secret, Receiver.Request request) {
    byte[] key = secret.getBytes(UTF_8);
    HashFunction hmac =
        signing == Signing.SHA256 ? Hashing.hmacSha256(key) : Hashing.hmacSha512(key);
    return signing.name().toLowerCase(Locale.ROOT) + "=" + hmac.hashBytes(request.body());
  }
}
