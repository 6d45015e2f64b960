package dev.errand.internal;

import java.time.Duration;

/** Formats durations for people. */
public final class Durations {
  private Durations() {}

  /** The two largest units, such as "1h30m", "45s" or "250ms". */
  public static String show(Duration duration) {
    if (duration.toDays() > 0) {
      return duration.toDays() + "d" + part(duration.toHoursPart(), "h");
    }
    if (duration.toHours() > 0) {
      return duration.toHours() + "h" + part(duration.toMinutesPart(), "m");
    }
    if (duration.toMinutes() > 0) {
      return duration.toMinutes() + "m" + part(duration.toSecondsPart(), "s");
    }
    return duration.toSeconds() > 0 ? duration.toSeconds() + "s" : duration.toMillis() + "ms";
  }

  private static String part(int amount, String unit) {
    return amount == 0 ? "" : amount + unit;
  }
}
