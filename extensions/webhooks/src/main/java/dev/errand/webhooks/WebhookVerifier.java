package dev.errand.webhooks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.InstantSource;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Tells a receiver whether a request was signed with its secret. Signatures are compared in
 * constant time. Immutable.
 *
 * <pre>{@code
 * WebhookVerifier verifier = WebhookVerifier.of(secret);
 * if (!verifier.isValid(request::getHeader, body)) { ... }
 * }</pre>
 */
public final class WebhookVerifier {
  private final Signing signing;
  private final Signer signer;
  private final Duration tolerance;
  private final InstantSource clock;

  private WebhookVerifier(Signing signing, Signer signer, Duration tolerance, InstantSource clock) {
    this.signing = signing;
    this.signer = signer;
    this.tolerance = tolerance;
    this.clock = clock;
  }

  /** A verifier of {@link Signing#STANDARD} signatures. */
  public static WebhookVerifier of(String secret) {
    return of(Signing.STANDARD, secret);
  }

  /**
   * A verifier of this kind of signature, and no other.
   *
   * @throws IllegalArgumentException if the secret does not suit it
   */
  public static WebhookVerifier of(Signing signing, String secret) {
    return new WebhookVerifier(
        signing, new Signer(signing, secret), Duration.ofMinutes(5), InstantSource.system());
  }

  /**
   * Sets how far a standard signature's timestamp may be from now. The default is 5 minutes. The
   * other signatures do not cover their timestamp, so it is not checked.
   */
  public WebhookVerifier withTolerance(Duration newTolerance) {
    return new WebhookVerifier(signing, signer, Checks.positive("tolerance", newTolerance), clock);
  }

  /** Sets the clock, for a test. */
  public WebhookVerifier withClock(InstantSource newClock) {
    return new WebhookVerifier(signing, signer, tolerance, requireNonNull(newClock, "clock"));
  }

  /**
   * Whether one of the request's signatures is valid. A missing or malformed header gives false.
   *
   * @param headers gives a header by its name, in any case, or null
   * @param body the bytes as they arrived, before any parsing
   */
  public boolean isValid(Function<String, @Nullable String> headers, byte[] body) {
    if (signing != Signing.STANDARD) {
      return containsSignature(headers.apply(Signer.HEX_SIGNATURE), signer.sign("", "", body));
    }
    String id = headers.apply(Signer.STANDARD_ID);
    String timestamp = headers.apply(Signer.STANDARD_TIMESTAMP);
    return id != null
        && timestamp != null
        && isRecent(timestamp)
        && containsSignature(
            headers.apply(Signer.STANDARD_SIGNATURE), signer.sign(id, timestamp, body));
  }

  private boolean isRecent(String timestamp) {
    return timestamp.matches("[0-9]{1,15}")
        && Math.abs(clock.instant().getEpochSecond() - Long.parseLong(timestamp))
            <= tolerance.toSeconds();
  }

  private static boolean containsSignature(@Nullable String header, String expected) {
    if (header == null) {
      return false;
    }
    boolean found = false;
    for (String signature : header.split(" ", -1)) {
      found |= MessageDigest.isEqual(expected.getBytes(UTF_8), signature.getBytes(UTF_8));
    }
    return found;
  }
}
