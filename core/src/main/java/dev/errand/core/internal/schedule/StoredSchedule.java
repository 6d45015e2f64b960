package dev.errand.core.internal.schedule;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonAutoDetect;
import com.fasterxml.jackson.annotation.JsonAutoDetect.Visibility;
import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.errand.ErrandException;
import dev.errand.Schedule;
import dev.errand.admin.ScheduleInfo;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.internal.Text;
import dev.errand.spi.DocumentStore.Document;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The document of one schedule. The names of its fields, and of those of its parts, are a stored
 * format. Each reader has a copy of its own, which it changes and swaps in for the version read.
 */
@JsonAutoDetect(fieldVisibility = Visibility.ANY)
final class StoredSchedule {
  static final String COLLECTION = "schedules";

  /** The {@link #nextAt} of a perpetual schedule until the ending of its last run has been seen. */
  static final long AFTER_LAST_RUN = 0;

  private static final int FORMAT = 2;

  /**
   * The lowest format that can hold the definition, so that older releases still run every schedule
   * that they understand.
   */
  int format;

  ScheduleDefinition definition;
  boolean paused;
  boolean stopped;
  long nextAt;
  long lastAt;
  @Nullable String lastRun;

  /**
   * The id of the occurrence whose handler may change this perpetual schedule. A new definition
   * clears it.
   */
  @Nullable String steerer;

  // The call and interval that handlers have set in place of the definition's.
  @Nullable ScheduledCall steeredCall;
  @Nullable Long steeredInterval;

  @JsonCreator
  StoredSchedule(@JsonProperty("definition") ScheduleDefinition definition) {
    this.definition = requireNonNull(definition, "definition");
    this.format = definition.format();
  }

  /**
   * Reads a document.
   *
   * @throws ErrandException if it is damaged, or has a newer format
   */
  static StoredSchedule read(Document document) {
    rejectFormatAbove(FORMAT, document);
    try {
      return RecordCodec.read(document.content(), StoredSchedule.class);
    } catch (RuntimeException e) {
      rejectFormatAbove(1, document);
      // The cause can quote the payload.
      throw new ErrandException(
          "The stored schedule %s cannot be read. Put it again, or remove it."
              .formatted(Text.quote(document.name())));
    }
  }

  /** As {@link #read}, but empty if a document of the first format is damaged. */
  static Optional<StoredSchedule> readUnlessDamaged(Document document) {
    try {
      return Optional.of(read(document));
    } catch (ErrandException damaged) {
      rejectFormatAbove(1, document);
      return Optional.empty();
    }
  }

  boolean perpetual() {
    return definition.times().kind() == Schedule.Kind.PERPETUAL;
  }

  boolean active() {
    return !paused && !stopped;
  }

  ScheduledCall call() {
    return steeredCall == null ? definition.call() : steeredCall;
  }

  long interval() {
    return steeredInterval == null ? definition.times().interval() : steeredInterval;
  }

  /** Sets the time of the first occurrence from the definition. */
  void begin(long now) {
    if (perpetual()) {
      nextAt = lastRun == null ? now : AFTER_LAST_RUN;
    } else {
      nextAt = definition.times().successor(now).applyAsLong(now);
    }
  }

  /**
   * Replaces the definition. This discards the changes made by handlers of the old one, and blocks
   * further ones.
   */
  void redefine(ScheduleDefinition next, long now) {
    boolean sameTimes = next.times().equals(definition.times()) && steeredInterval == null;
    definition = next;
    format = next.format();
    stopped = false;
    steerer = null;
    steeredCall = null;
    steeredInterval = null;
    if (!sameTimes) {
      begin(now);
    }
  }

  void resume(long now) {
    paused = false;
    stopped = false;
    if (!perpetual() && nextAt <= now) {
      nextAt = definition.times().successor(nextAt).applyAsLong(now);
    }
  }

  ScheduleInfo toInfo(String name) {
    ScheduleTimes times = definition.times();
    ScheduleInfo.State unpaused = stopped ? ScheduleInfo.State.STOPPED : ScheduleInfo.State.ACTIVE;
    return new ScheduleInfo(
        name,
        call().envelope().task(),
        times.kind(),
        Optional.ofNullable(times.expression()),
        Optional.ofNullable(times.zone()),
        times.kind() == Schedule.Kind.CRON
            ? Optional.empty()
            : Optional.of(Duration.ofMillis(interval())),
        paused ? ScheduleInfo.State.PAUSED : unpaused,
        active() && nextAt != AFTER_LAST_RUN && nextAt != ScheduleTimes.NEVER
            ? Optional.of(Instant.ofEpochMilli(nextAt))
            : Optional.empty(),
        lastRun == null ? Optional.empty() : Optional.of(Instant.ofEpochMilli(lastAt)),
        Optional.ofNullable(lastRun));
  }

  private static void rejectFormatAbove(int known, Document document) {
    int found;
    try {
      found = RecordCodec.read(document.content(), Header.class).format();
    } catch (RuntimeException damaged) {
      return;
    }
    if (found > known) {
      throw new ErrandException(
          ("The stored schedule %s has format %s, and this version, which reads up to %s, cannot"
                  + " read it. Upgrade Errand, or remove it.")
              .formatted(Text.quote(document.name()), found, FORMAT));
    }
  }

  private record Header(int format) {}
}
