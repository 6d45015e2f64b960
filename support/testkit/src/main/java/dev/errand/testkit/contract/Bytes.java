package dev.errand.testkit.contract;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Lets a test write the store's opaque bytes as text. */
final class Bytes {
  private Bytes() {}

  static byte[] bytes(String text) {
    return text.getBytes(UTF_8);
  }

  static String text(byte[] bytes) {
    return new String(bytes, UTF_8);
  }
}
