package dev.errand.webhooks;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Text;
import java.util.regex.Pattern;

/** The types of events, and the patterns that select them. */
final class EventTypes {
  /**
   * Errand's own events reveal application internals, so only a pattern with this prefix matches
   * them.
   */
  static final String RESERVED_PREFIX = "errand.";

  private static final Pattern TYPE = Pattern.compile("[A-Za-z0-9_.:/-]{1,100}");
  private static final Pattern PATTERN = Pattern.compile("[A-Za-z0-9_.:/*-]{1,100}");

  private EventTypes() {}

  static String checkType(String type) {
    if (!TYPE.matcher(requireNonNull(type, "type")).matches()) {
      throw new IllegalArgumentException(
          "The event type %s must be 1 to 100 letters, digits and _ . : / -, such as order.paid."
              .formatted(Text.quote(type)));
    }
    return type;
  }

  static void checkPattern(String pattern) {
    if (!PATTERN.matcher(pattern).matches()) {
      throw new IllegalArgumentException(
          "The event pattern %s must be 1 to 100 letters, digits and _ . : / - *, such as order.*."
              .formatted(Text.quote(pattern)));
    }
  }

  /**
   * Glob matching, where {@code *} matches any text. Each literal part is matched at its first
   * occurrence, so there is no backtracking.
   */
  static boolean matches(String pattern, String type) {
    int star = pattern.indexOf('*');
    if (star < 0) {
      return pattern.equals(type);
    }
    if (!type.regionMatches(0, pattern, 0, star)
        || (type.startsWith(RESERVED_PREFIX) && !pattern.startsWith(RESERVED_PREFIX))) {
      return false;
    }
    int at = star;
    for (int next = pattern.indexOf('*', star + 1);
        next >= 0;
        next = pattern.indexOf('*', star + 1)) {
      String part = pattern.substring(star + 1, next);
      int found = type.indexOf(part, at);
      if (found < 0) {
        return false;
      }
      at = found + part.length();
      star = next;
    }
    String end = pattern.substring(star + 1);
    return type.length() - end.length() >= at && type.endsWith(end);
  }
}
