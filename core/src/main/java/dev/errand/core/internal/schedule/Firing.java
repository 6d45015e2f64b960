package dev.errand.core.internal.schedule;

import static dev.errand.core.internal.schedule.StoredSchedule.AFTER_LAST_RUN;

import dev.errand.Disposition;
import dev.errand.admin.Strike;
import dev.errand.core.internal.call.RunOptions;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Ids;
import dev.errand.internal.Text;
import dev.errand.spi.DocumentStore.Document;
import dev.errand.spi.DocumentStore.Swap;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.StoredRun;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One attempt to advance a schedule from one version of its document. It plans a compare-and-swap.
 * The caller executes that, alone or with the swaps of other schedules, and passes the receipts to
 * {@link #stored}.
 *
 * <p>The run and the schedule's next time are stored in one swap, so an occurrence is submitted
 * once, however many workers try. What follows a perpetual run is worked out from the document and
 * the run alone, so any worker can do it, at any later time.
 */
final class Firing {
  private static final Logger LOG = LoggerFactory.getLogger(Firing.class);

  /** A perpetual schedule with no run to follow waits at least this long, so it cannot spin. */
  private static final long MIN_RETRY_MILLIS = 1000;

  final StoredSchedule schedule;
  final String name;
  final String version;
  private final Engine engine;

  // What the planned swap does.
  private @Nullable NewRun run;
  private boolean struck;
  private @Nullable String skipped;
  private @Nullable Instant droppedBefore;

  // What to put back if the run is not stored after all.
  private final @Nullable String previousRun;
  private final long previousRunAt;
  private long retryAt;

  Firing(Engine engine, Document document) {
    this.engine = engine;
    this.name = document.name();
    this.version = document.version();
    this.schedule = StoredSchedule.read(document);
    this.previousRun = schedule.lastRun;
    this.previousRunAt = schedule.lastAt;
  }

  boolean isDue(long now) {
    return schedule.active() && schedule.nextAt <= now;
  }

  /** The id of the last run, if the next may not overlap it. */
  Optional<String> runToFollow() {
    return schedule.definition.overlap() ? Optional.empty() : Optional.ofNullable(previousRun);
  }

  /** Whether what is due waits for the last run to end, instead of being skipped. */
  boolean waitsForLastRun(long now) {
    return schedule.perpetual()
        ? schedule.active() && schedule.nextAt == AFTER_LAST_RUN
        : isDue(now) && schedule.definition.catchUpLimit() != null && runToFollow().isPresent();
  }

  /**
   * Plans what {@linkplain #isDue is due}, unless that has to wait.
   *
   * @param missedBefore an occurrence earlier than this has been missed
   * @param last the {@link #runToFollow}, unless it is gone
   */
  Optional<Swap> plan(long now, long missedBefore, Optional<StoredRun> last) {
    boolean lastIsOpen = last.filter(each -> !each.state().isEnded()).isPresent();
    if (lastIsOpen && waitsForLastRun(now)) {
      return Optional.empty();
    }
    if (schedule.perpetual()) {
      return Optional.of(planPerpetual(now, last, lastIsOpen));
    }
    Integer limit = schedule.definition.catchUpLimit();
    return Optional.of(
        limit == null
            ? planCoalesced(now, missedBefore, lastIsOpen)
            : planOldestPending(now, missedBefore, limit));
  }

  /**
   * Plans to submit a run.
   *
   * @param at its due time
   * @param scheduledAt the time that it stands for
   */
  Swap planRun(long at, long scheduledAt) {
    RunOptions.Origin origin =
        new RunOptions.Origin(name, Ids.next(), schedule.perpetual(), scheduledAt);
    NewRun next =
        schedule.call().toRun(engine.catalogue, origin, at, !schedule.definition.overlap());
    run = next;
    retryAt = schedule.nextAt > at ? schedule.nextAt : at + retryDelay();
    struck = isStruck(next);
    if (struck) {
      schedule.nextAt = schedule.perpetual() ? retryAt : schedule.nextAt;
      return swap(List.of());
    }
    schedule.lastRun = next.id();
    schedule.lastAt = at;
    if (schedule.perpetual()) {
      schedule.steerer = next.id();
      schedule.nextAt = AFTER_LAST_RUN;
    }
    return swap(List.of(next));
  }

  /** Takes the receipts of the planned swap, once it is stored. Empty if it had no occurrence. */
  Optional<Fired> stored(List<Receipt> receipts) {
    if (skipped != null) {
      LOG.info("Schedule {} skips {}.", Text.quote(name), skipped);
    }
    if (droppedBefore != null) {
      LOG.warn(
          "Schedule {} skips the occurrences before {}: they exceed its limit for catching up.",
          Text.quote(name),
          droppedBefore);
    }
    if (run == null) {
      return Optional.empty();
    }
    Receipt receipt =
        struck
            ? new Receipt(run.id(), Disposition.STRUCK)
            : receipts.stream().findFirst().orElse(null);
    if (receipt == null) {
      LOG.warn(
          "Schedule {} skips an occurrence: the queue {} is full.",
          Text.quote(name),
          Text.quote(run.queue()));
    } else {
      engine.events.submitted(run, receipt);
    }
    if (receipt == null || (!struck && !isStored(receipt))) {
      correct(run, previousRun, previousRunAt, retryAt);
    } else if (!receipt.id().equals(run.id())) {
      correct(run, receipt.id(), schedule.lastAt, AFTER_LAST_RUN);
    }
    return Optional.of(new Fired(run, receipt));
  }

  /** Plans at most one run, however many occurrences have passed. */
  private Swap planCoalesced(long now, long missedBefore, boolean lastIsOpen) {
    ScheduleTimes times = schedule.definition.times();
    long first = schedule.nextAt;
    LongUnaryOperator successor = times.successor(first);
    long due = first >= missedBefore ? first : successor.applyAsLong(missedBefore - 1);
    schedule.nextAt = successor.applyAsLong(now);
    if (due > now && !schedule.definition.catchUp()) {
      skipped = "an occurrence: it was missed";
    } else if (lastIsOpen) {
      skipped = "an occurrence: its last run has not ended";
    } else {
      return due <= now ? planRun(due, due) : planRun(now, times.oldestOfLatest(1, first, now));
    }
    return swap(List.of());
  }

  /**
   * Plans the oldest occurrence that has passed without a run. The next firing plans the one after
   * it.
   */
  private Swap planOldestPending(long now, long missedBefore, int limit) {
    ScheduleTimes times = schedule.definition.times();
    long oldest = times.oldestOfLatest(limit, schedule.nextAt, now);
    if (oldest > schedule.nextAt) {
      droppedBefore = Instant.ofEpochMilli(oldest);
    }
    schedule.nextAt = times.successor(oldest).applyAsLong(oldest);
    return planRun(oldest >= missedBefore ? oldest : now, oldest);
  }

  private Swap planPerpetual(long now, Optional<StoredRun> last, boolean lastIsOpen) {
    if (lastIsOpen) {
      // The run has been replayed since its ending was seen.
      schedule.nextAt = AFTER_LAST_RUN;
      return swap(List.of());
    }
    if (schedule.nextAt == AFTER_LAST_RUN) {
      schedule.nextAt =
          last.map(each -> each.endedAt() + schedule.interval())
              .orElse(schedule.lastAt + retryDelay());
    }
    return schedule.nextAt <= now ? planRun(now, schedule.nextAt) : swap(List.of());
  }

  private Swap swap(List<NewRun> runs) {
    return new Swap(name, version, RecordCodec.write(schedule), runs);
  }

  private boolean isStruck(NewRun next) {
    List<Strike> strikes = engine.strikes.inForce();
    if (strikes.isEmpty()) {
      return false;
    }
    // A strike may name an alias of the task, which only the catalogue knows here.
    engine.catalogue.refresh(List.of(next.task()));
    return engine.strikes.matches(strikes, next);
  }

  /**
   * Corrects the document, which was written before the receipt was known and names a run that does
   * not exist. If this fails, the schedule continues as it does after a deleted run.
   */
  private void correct(
      NewRun planned, @Nullable String lastRun, long lastAt, long perpetualNextAt) {
    new ScheduleAdmin(engine)
        .change(
            name,
            stored -> {
              if (!planned.id().equals(stored.lastRun)) {
                return false;
              }
              stored.lastRun = lastRun;
              stored.lastAt = lastAt;
              stored.nextAt = stored.perpetual() ? perpetualNextAt : stored.nextAt;
              return true;
            });
  }

  private static boolean isStored(Receipt receipt) {
    return receipt.disposition() == Disposition.ACCEPTED
        || receipt.disposition() == Disposition.REPLACED;
  }

  private long retryDelay() {
    return Math.max(schedule.interval(), MIN_RETRY_MILLIS);
  }

  /**
   * The result of submitting an occurrence.
   *
   * @param receipt null if the queue was full
   */
  record Fired(NewRun run, @Nullable Receipt receipt) {}
}
