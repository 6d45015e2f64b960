package dev.errand.core.internal.schedule;

import static java.util.Objects.requireNonNull;

import com.google.common.cache.Cache;
import com.google.common.cache.CacheBuilder;
import dev.errand.internal.CronFields;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.time.zone.ZoneOffsetTransition;
import java.time.zone.ZoneRules;
import java.util.Optional;

/**
 * The instants of a cron expression in a time zone. Between two clock changes the offset is fixed
 * and local time is exact, so the search goes from one such period to the next, and applies the
 * rules for a gap or a repeat at each clock change. The answer depends only on the instant asked
 * about, so every worker gets the same.
 */
public final class Cron {
  private static final Instant LAST = Instant.parse("9000-01-01T00:00:00Z");

  /** A schedule's document is read at each occurrence. The weights are roughly bytes. */
  private static final Cache<String, CronFields> PARSED =
      CacheBuilder.newBuilder()
          .maximumWeight(8 << 20)
          .<String, CronFields>weigher((text, parsed) -> 1024 + 2 * text.length())
          .build();

  private final CronFields fields;
  private final ZoneRules rules;

  /**
   * Reads an expression.
   *
   * @throws IllegalArgumentException if it is invalid or can never occur
   */
  public Cron(String expression, ZoneId zone) {
    this.fields = parse(expression);
    this.rules = zone.getRules();
  }

  /** As {@link CronFields#parse}, with a cache. */
  static CronFields parse(String expression) {
    CronFields parsed = PARSED.getIfPresent(requireNonNull(expression, "expression"));
    if (parsed == null) {
      parsed = CronFields.parse(expression);
      PARSED.put(expression, parsed);
    }
    return parsed;
  }

  /** The first occurrence later than this time, if its years have one before 9000. */
  public Optional<Instant> next(Instant after) {
    return after.isBefore(LAST)
        ? Optional.of(search(after)).filter(LAST::isAfter)
        : Optional.empty();
  }

  private Instant search(Instant after) {
    Instant periodStart = after.truncatedTo(ChronoUnit.SECONDS);
    Instant from = periodStart.plusSeconds(1);
    while (from.isBefore(LAST)) {
      ZoneOffset offset = rules.getOffset(periodStart);
      ZoneOffsetTransition change = rules.nextTransition(periodStart);
      LocalDateTime start = LocalDateTime.ofInstant(from, offset);
      LocalDateTime local = fields.firstFrom(start).orElse(LocalDateTime.MAX);
      // After the last local time there is no other, unless the clock is about to go back.
      if (local.equals(LocalDateTime.MAX)
          && (change == null || !change.getDateTimeAfter().isBefore(start))) {
        return LAST;
      }
      Instant time = local.toInstant(offset);
      if (change == null || time.isBefore(change.getInstant())) {
        if (!fields.isFixedTime() || !isRepeat(local, offset)) {
          return time;
        }
        from = time.plusSeconds(1);
      } else if (change.isGap()
          && !fields.isEveryHour()
          && local.isBefore(change.getDateTimeAfter())) {
        return change.getInstant();
      } else {
        periodStart = change.getInstant();
        from = periodStart;
      }
    }
    return LAST;
  }

  private boolean isRepeat(LocalDateTime local, ZoneOffset offset) {
    ZoneOffsetTransition change = rules.getTransition(local);
    return change != null && change.getOffsetAfter().equals(offset);
  }
}
