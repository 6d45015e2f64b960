package dev.errand.webhooks;

import java.security.SecureRandom;
import java.util.HexFormat;

/** Makes ids that cannot be guessed. */
final class Ids {
  private static final SecureRandom RANDOM = new SecureRandom();

  private Ids() {}

  /** The prefix, and 24 hexadecimal digits. */
  static String next(String prefix) {
    byte[] bytes = new byte[12];
    RANDOM.nextBytes(bytes);
    return prefix + HexFormat.of().formatHex(bytes);
  }
}
