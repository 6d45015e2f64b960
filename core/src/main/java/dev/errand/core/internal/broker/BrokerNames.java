package dev.errand.core.internal.broker;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.CharMatcher;
import com.google.common.hash.Hashing;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Turns users' names into those that every transport accepts. They are a stored format. */
public final class BrokerNames {
  public static final int PRIORITIES = 10;

  private static final int MAX_PLAIN_LENGTH = 64;
  private static final CharMatcher PLAIN =
      CharMatcher.inRange('a', 'z')
          .or(CharMatcher.inRange('A', 'Z'))
          .or(CharMatcher.inRange('0', '9'))
          .or(CharMatcher.is('-'));
  private static final Pattern OTHER = Pattern.compile("[^A-Za-z0-9-]");

  private BrokerNames() {}

  /**
   * A short name of letters, digits and hyphens stays as it is. Any other ends in {@code _} and a
   * hash, so the two kinds cannot collide.
   */
  public static String encode(String name) {
    if (!name.isEmpty() && name.length() <= MAX_PLAIN_LENGTH && PLAIN.matchesAllOf(name)) {
      return name;
    }
    String readable = OTHER.matcher(name).replaceAll("-");
    return readable.substring(0, Math.min(48, readable.length()))
        + "_"
        + Hashing.sha256().hashString(name, UTF_8).toString().substring(0, 16);
  }

  /** The broker queue for one priority of one of Errand's queues. */
  public static String priorityQueue(String queue, int priority) {
    return encode(queue) + "_p" + priority;
  }

  /** The broker queue for the quarantined runs of one of Errand's queues. */
  public static String quarantineQueue(String queue) {
    return encode(queue) + "_alone";
  }

  /** Every broker queue that one of Errand's queues can have. */
  public static List<String> brokerQueues(String queue) {
    return Stream.concat(
            IntStream.range(0, PRIORITIES).mapToObj(priority -> priorityQueue(queue, priority)),
            Stream.of(quarantineQueue(queue)))
        .toList();
  }
}
