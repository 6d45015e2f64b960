package dev.errand.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import java.time.Duration;

/** Validates arguments where they are passed. Each message gives the value and the limit. */
public final class Checks {
  /** Long enough to mean "never", and short enough that adding it to a time cannot overflow. */
  public static final Duration LONGEST = Duration.ofDays(365_000);

  private static final int MAX_NAME_CHARACTERS = 100;
  private static final int MAX_KEY_BYTES = 1024;

  private Checks() {}

  /** Checks the name of a task, queue, namespace or the like. */
  public static String name(String what, String name) {
    requireNonNull(name, what);
    if (name.isBlank()) {
      throw new IllegalArgumentException("The " + what + " is blank.");
    }
    int length = name.codePointCount(0, name.length());
    if (length > MAX_NAME_CHARACTERS) {
      throw new IllegalArgumentException(
          "The %s %s has %s characters. The most is %s."
              .formatted(what, Text.quote(name), length, MAX_NAME_CHARACTERS));
    }
    for (int i = 0; i < name.length(); i++) {
      if (Character.isISOControl(name.charAt(i))) {
        throw new IllegalArgumentException(
            "The " + what + " " + Text.quote(name) + " holds a control character.");
      }
    }
    return wellFormed(what, name);
  }

  /** Checks a key, which may hold any text. */
  public static String key(String what, String key) {
    requireNonNull(key, what);
    if (key.isEmpty()) {
      throw new IllegalArgumentException("The " + what + " is empty.");
    }
    int bytes = key.getBytes(UTF_8).length;
    if (bytes > MAX_KEY_BYTES) {
      throw new IllegalArgumentException(
          "The %s %s has %s bytes. The most is 1,024: use a hash of it."
              .formatted(what, Text.quote(key), bytes));
    }
    return wellFormed(what, key);
  }

  /** Refuses half a surrogate pair, which UTF-8 would turn into "?" and so into another name. */
  public static String wellFormed(String what, String text) {
    for (int i = 0; i < text.length(); ) {
      int point = text.codePointAt(i);
      if (point >= Character.MIN_SURROGATE && point <= Character.MAX_SURROGATE) {
        throw new IllegalArgumentException(
            "The " + what + " " + Text.quote(text) + " holds half of a surrogate pair.");
      }
      i += Character.charCount(point);
    }
    return text;
  }

  /** Refuses a negative duration, and shortens one past {@link #LONGEST}. */
  public static Duration notNegative(String what, Duration duration) {
    requireNonNull(duration, what);
    if (duration.isNegative()) {
      throw new IllegalArgumentException("The " + what + " is negative: " + duration + ".");
    }
    return duration.compareTo(LONGEST) > 0 ? LONGEST : duration;
  }

  /** As {@link #notNegative}, and refuses zero. */
  public static Duration positive(String what, Duration duration) {
    Duration checked = notNegative(what, duration);
    if (checked.isZero()) {
      throw new IllegalArgumentException("The " + what + " is zero. It must be positive.");
    }
    return checked;
  }

  /** Refuses a number outside of {@code min} to {@code max}, both included. */
  public static int between(String what, int value, int min, int max) {
    if (value < min || value > max) {
      String range = max == Integer.MAX_VALUE ? "at least " + min : min + " to " + max;
      throw new IllegalArgumentException(
          "The " + what + " is " + value + ". It must be " + range + ".");
    }
    return value;
  }

  /** Refuses a number below 1. */
  public static int atLeastOne(String what, int value) {
    return between(what, value, 1, Integer.MAX_VALUE);
  }
}
