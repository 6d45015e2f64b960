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

  private static final int LONGEST_PLAIN = 64;
  private static final CharMatcher PLAIN =
      CharMatcher.inRange('a', 'z')
          .or(CharMatcher.inRange('A', 'Z'))
          .or(CharMatcher.inRange('0', '9'))
          .or(CharMatcher.is('-'));
  private static final Pattern OTHER = Pattern.compile("[^A-Za-z0-9-]");

  private BrokerNames() {}

  /** A plain name stays as it is. Only the others have a {@code _}, so no two meet. */
  public static String encode(String name) {
    if (!name.isEmpty() && name.length() <= LONGEST_PLAIN && PLAIN.matchesAllOf(name)) {
      return name;
    }
    String readable = OTHER.matcher(name).replaceAll("-");
    return readable.substring(0, Math.min(48, readable.length()))
        + "_"
        + Hashing.sha256().hashString(name, UTF_8).toString().substring(0, 16);
  }

  /** The transport's queue for one priority of one of Errand's queues. */
  public static String lane(String queue, int priority) {
    return encode(queue) + "_p" + priority;
  }

  /** The transport's queue for the runs that must execute alone. */
  public static String loneLane(String queue) {
    return encode(queue) + "_alone";
  }

  /** Every lane that the queue can have. */
  public static List<String> lanes(String queue) {
    return Stream.concat(
            IntStream.range(0, PRIORITIES).mapToObj(priority -> lane(queue, priority)),
            Stream.of(loneLane(queue)))
        .toList();
  }
}
