package dev.errand.webhooks;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.Base64;
import java.util.HexFormat;
import java.util.Optional;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;

/** Computes signatures with one secret. No message from this class quotes the secret. */
final class Signer {
  static final String STANDARD_ID = "webhook-id";
  static final String STANDARD_TIMESTAMP = "webhook-timestamp";
  static final String STANDARD_SIGNATURE = "webhook-signature";
  static final String HEX_SIGNATURE = "X-Webhook-Signature";

  private static final String PREFIX = "whsec_";
  private static final int MAX_SECRET_LENGTH = 256;
  private static final int MIN_KEY_BYTES = 24;
  private static final SecureRandom RANDOM = new SecureRandom();

  private final Signing signing;
  private final SecretKeySpec key;

  /** Refuses a secret that does not suit the signing. */
  Signer(Signing signing, String secret) {
    if (requireNonNull(secret, "secret").isBlank() || secret.length() > MAX_SECRET_LENGTH) {
      throw new IllegalArgumentException("The secret must have 1 to 256 characters.");
    }
    this.signing = requireNonNull(signing, "signing");
    this.key =
        new SecretKeySpec(
            signing == Signing.STANDARD ? decode(secret) : secret.getBytes(UTF_8),
            signing == Signing.SHA512 ? "HmacSHA512" : "HmacSHA256");
  }

  /** A secret that suits every signing. */
  static String newSecret() {
    byte[] bytes = new byte[32];
    RANDOM.nextBytes(bytes);
    return PREFIX + Base64.getEncoder().encodeToString(bytes);
  }

  /** A warning, if the key is short enough to guess. */
  Optional<String> warning() {
    int bytes = key.getEncoded().length;
    return bytes >= MIN_KEY_BYTES
        ? Optional.empty()
        : Optional.of(
            "The secret has only "
                + (bytes == 1 ? "1 byte" : bytes + " bytes")
                + ", so it may be guessed. Standard Webhooks asks for at least "
                + MIN_KEY_BYTES
                + ". Rotate it, and give no secret to have one made.");
  }

  /**
   * The signature as it appears in its header. Only the standard one covers the id and the
   * timestamp.
   */
  String sign(String id, String timestamp, byte[] body) {
    Mac mac;
    try {
      mac = Mac.getInstance(key.getAlgorithm());
      mac.init(key);
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException("This JVM cannot do " + key.getAlgorithm() + ".", e);
    }
    return switch (signing) {
      case STANDARD -> {
        mac.update((id + '.' + timestamp + '.').getBytes(UTF_8));
        yield "v1," + Base64.getEncoder().encodeToString(mac.doFinal(body));
      }
      case SHA256 -> "sha256=" + HexFormat.of().formatHex(mac.doFinal(body));
      case SHA512 -> "sha512=" + HexFormat.of().formatHex(mac.doFinal(body));
    };
  }

  private static byte[] decode(String secret) {
    byte[] key;
    try {
      key =
          Base64.getDecoder()
              .decode(secret.substring(secret.startsWith(PREFIX) ? PREFIX.length() : 0));
    } catch (IllegalArgumentException e) {
      throw notBase64();
    }
    if (key.length == 0) {
      throw notBase64();
    }
    return key;
  }

  private static IllegalArgumentException notBase64() {
    return new IllegalArgumentException(
        "A Standard Webhooks secret is \"whsec_\" and base64, and this one is not. Give none to"
            + " have one made, or sign with sha256 or sha512, which take any text.");
  }
}
