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
  private static final int LONGEST_ID = 32;

  private Names() {}

  /** 22 characters that stand for these parts: the start of the SHA-256 of them, packed. */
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

  /** The text with no space or line break. */
  static String encode(String text) {
    return URLEncoder.encode(text, UTF_8);
  }

  static String decode(String text) {
    return URLDecoder.decode(text, UTF_8);
  }

  /** Whether an id column could hold this. */
  static boolean isId(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) <= '!' || text.charAt(i) > '~') {
        return false;
      }
    }
    return text.length() <= LONGEST_ID;
  }

  /** Text that a database takes, and that sorts among ids where this does. */
  static String asPosition(String text) {
    StringBuilder position = new StringBuilder();
    text.chars().forEach(c -> position.append((char) Math.max('!', Math.min('~', c))));
    return position.toString();
  }
}
