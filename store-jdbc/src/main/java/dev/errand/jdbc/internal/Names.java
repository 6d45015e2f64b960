package dev.errand.jdbc.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.rules.RecordWriter;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;

/** Turns users' text into ASCII, which every database stores and compares in the same way. */
final class Names {
  private static final int HASH_BYTES = 16;
  private static final int MAX_ID_LENGTH = 32;

  private Names() {}

  /**
   * The first 128 bits of the SHA-256 of the encoded parts, as 22 characters. This is a stored
   * format.
   */
  static String hash(String... parts) {
    try {
      byte[] packed = new RecordWriter().list(List.of(parts), RecordWriter::text).toBytes();
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(packed);
      return Base64.getUrlEncoder()
          .withoutPadding()
          .encodeToString(Arrays.copyOf(digest, HASH_BYTES));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException(e);
    }
  }

  /** URL-encodes the text, so that it has no space or line break. */
  static String encode(String text) {
    return URLEncoder.encode(text, UTF_8);
  }

  static String decode(String text) {
    return URLDecoder.decode(text, UTF_8);
  }

  /**
   * Whether the text fits an id column: at most 32 printable ASCII characters, all above {@code !}.
   */
  static boolean isId(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) <= '!' || text.charAt(i) > '~') {
        return false;
      }
    }
    return text.length() <= MAX_ID_LENGTH;
  }

  /** Clamps each character to printable ASCII, for comparing any text with an id column. */
  static String asSortKey(String text) {
    StringBuilder position = new StringBuilder();
    text.chars().forEach(c -> position.append((char) Math.max('!', Math.min('~', c))));
    return position.toString();
  }
}
