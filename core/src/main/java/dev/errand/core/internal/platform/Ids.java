package dev.errand.core.internal.platform;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.SecureRandom;
import java.util.Arrays;
import java.util.UUID;

/** Makes ULIDs: 48 bits of time and 80 random ones, which count up within a millisecond. */
public final class Ids {
  public static final int CHILD_PREFIX_LENGTH = 21;
  private static final String DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ";
  private static final int LENGTH = 26;
  private static final SecureRandom RANDOM = new SecureRandom();
  private static final Ids SHARED = new Ids();

  private long time;
  private long high;
  private long low;

  private Ids() {}

  public static String next() {
    return SHARED.advance(System.currentTimeMillis());
  }

  /**
   * Returns the prefix shared by the ids of one group of a run's children: the parent's time, and
   * 55 bits of a hash.
   */
  public static String childPrefix(String parent, String group) {
    UUID hash = UUID.nameUUIDFromBytes((parent + group).getBytes(UTF_8));
    byte[] prefix = Arrays.copyOf(parent.getBytes(ISO_8859_1), CHILD_PREFIX_LENGTH);
    write(prefix, 10, CHILD_PREFIX_LENGTH, hash.getLeastSignificantBits());
    return new String(prefix, ISO_8859_1);
  }

  /** The id of a child, which sorts by its index. */
  public static String childId(String prefix, int index) {
    byte[] id = Arrays.copyOf(prefix.getBytes(ISO_8859_1), LENGTH);
    write(id, CHILD_PREFIX_LENGTH, LENGTH, index);
    return new String(id, ISO_8859_1);
  }

  public static int childIndex(String id) {
    return id.substring(CHILD_PREFIX_LENGTH)
        .chars()
        .reduce(0, (index, digit) -> index * 32 + DIGITS.indexOf(digit));
  }

  public static boolean isId(String text) {
    return text.length() == LENGTH && text.chars().allMatch(c -> DIGITS.indexOf(c) >= 0);
  }

  private synchronized String advance(long now) {
    if (now > time) {
      time = now;
      high = RANDOM.nextLong() >>> 24;
      // The top bit is clear, which leaves room to count.
      low = RANDOM.nextLong() >>> 25;
    } else {
      low++;
    }
    byte[] id = new byte[LENGTH];
    write(id, 0, 10, time);
    write(id, 10, 18, high);
    write(id, 18, LENGTH, low);
    return new String(id, ISO_8859_1);
  }

  private static void write(byte[] id, int from, int to, long bits) {
    for (int i = from; i < to; i++) {
      id[i] = (byte) DIGITS.charAt((int) (bits >>> (5 * (to - 1 - i))) & 31);
    }
  }
}
