package dev.errand.cli.internal.input;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads durations and instants. */
public final class Times {
  private static final Pattern PART =
      Pattern.compile("\\G(\\d{1,12}(?:\\.\\d{1,9})?) ?(ms|s|m|h|d) ?");
  private static final Map<String, Long> MILLIS =
      Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L, "d", 86_400_000L);
  private static final BigDecimal MAX_MILLIS = BigDecimal.valueOf(Checks.LONGEST.toMillis());

  private Times() {}

  /** Reads {@code 90s}, {@code 1h30m} or {@code PT5M}. */
  public static Duration duration(String text) {
    String bare = text.strip();
    if (bare.equals("0")) {
      return Duration.ZERO;
    }
    BigDecimal millis = BigDecimal.ZERO;
    int end = 0;
    for (Matcher part = PART.matcher(bare); part.find(); end = part.end()) {
      BigDecimal unit = BigDecimal.valueOf(requireNonNull(MILLIS.get(part.group(2))));
      millis = millis.add(new BigDecimal(part.group(1)).multiply(unit));
    }
    if (end > 0 && end == bare.length()) {
      return Duration.ofMillis(millis.min(MAX_MILLIS).longValue());
    }
    try {
      return Checks.notNegative("duration", Duration.parse(bare));
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is not a duration. Write one as 250ms, 90s, 5m, 1h30m, 2d or PT5M.",
          e);
    }
  }

  /** Reads an ISO 8601 time with an offset. */
  public static Instant instant(String text) {
    try {
      return OffsetDateTime.parse(text.strip()).toInstant();
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          Text.quote(text)
              + " is not a time with an offset. Write one as 2027-03-13T09:00:00Z or"
              + " 2027-03-13T10:00:00+01:00.",
          e);
    }
  }

  /** Reads the name of a time zone. */
  public static ZoneId zone(String text) {
    try {
      return ZoneId.of(text);
    } catch (DateTimeException e) {
      throw new IllegalArgumentException(
          "The zone " + Text.quote(text) + " is unknown. Give one such as Europe/Paris.", e);
    }
  }
}
