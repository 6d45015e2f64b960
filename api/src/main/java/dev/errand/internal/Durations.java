package dev.errand.internal;

import java.time.Duration;

/** Durations for a person to read. */
public final class Durations {
  private Durations() {}

  /** The two largest units, such as "1h30m", "45s" or "250ms". */
  public static String show(Duration span) {
    if (span.toDays() > 0) {
      return span.toDays() + "d" + part(span.toHoursPart(), "h");
    }
    if (span.toHours() > 0) {
      return span.toHours() + "h" + part(span.toMinutesPart(), "m");
    }
    if (span.toMinutes() > 0) {
      return span.toMinutes() + "m" + part(span.toSecondsPart(), "s");
    }
    return span.toSeconds() > 0 ? span.toSeconds() + "s" : span.toMillis() + "ms";
  }

  private static String part(int amount, String unit) {
    return amount == 0 ? "" : amount + unit;
  }
}
