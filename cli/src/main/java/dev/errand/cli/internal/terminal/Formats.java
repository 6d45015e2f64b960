package dev.errand.cli.internal.terminal;

import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Locale;

/** Numbers for a person to read, the same in every locale. */
public final class Formats {
  private static final String PREFIXES = "KMGTPE";

  private Formats() {}

  /** For example "1 file" or "1,200 files". */
  public static String count(long number, String one, String many) {
    return String.format(Locale.ROOT, "%,d %s", number, number == 1 ? one : many);
  }

  /** For example "1,200". */
  public static String number(long number) {
    return String.format(Locale.ROOT, "%,d", number);
  }

  /** In UTC, to the second. */
  public static String time(Instant time) {
    return time.truncatedTo(ChronoUnit.SECONDS).toString();
  }

  /** For example "12 B" or "1.5 MiB". */
  public static String bytes(long bytes) {
    if (bytes < 1024) {
      return bytes + " B";
    }
    int power = (63 - Long.numberOfLeadingZeros(bytes)) / 10;
    return String.format(
        Locale.ROOT, "%.1f %ciB", bytes / Math.pow(1024, power), PREFIXES.charAt(power - 1));
  }

  /** For example "0.25 s". */
  public static String seconds(Duration time) {
    return String.format(Locale.ROOT, "%.2f s", time.toMillis() / 1000.0);
  }
}
