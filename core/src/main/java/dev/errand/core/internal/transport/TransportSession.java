package dev.errand.core.internal.transport;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Notice;
import dev.errand.spi.Settlement;
import dev.errand.spi.Transport;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A worker on a transport alone. Its lease is its connection: what it has not acknowledged, the
 * broker gives to another when that breaks.
 */
final class TransportSession implements WorkerSession {
  private static final long UNKNOWN_FOR = 3_600_000;
  private static final long LOOK_AGAIN = 15;
  private static final long SHARE_AGAIN = 100;
  private static final long ARRIVAL_NANOS = 2_000_000_000;

  /** How late a retry may arrive. No broker says what a queue has in its delays. */
  private static final long RETRY_SLACK = 1500;

  private final WorkerSpec spec;
  private final InstantSource clock;
  private final Roll.Entry entry;
  private final Outbox outbox;
  private final Intake intake;
  private final Pace pace = new Pace();
  private final Map<String, Parcel> held = new HashMap<>();
  private final List<Notice> notices = new ArrayList<>();

  // What an exchange that threw had done already.
  private @Nullable Exchange request;
  private List<Optional<RunState>> settled = List.of();
  private final List<Claim> claims = new ArrayList<>();

  private long tokens;
  private int capacity = 1;
  private boolean alone;
  private long retriesDueBy;

  TransportSession(
      Transport transport, WorkerSpec spec, InstantSource clock, Roll.Entry entry, Runnable wake) {
    this.spec = spec;
    this.clock = clock;
    this.entry = entry;
    this.outbox = new Outbox(transport);
    this.intake = new Intake(transport, spec.queues(), outbox, wake);
  }

  @Override
  public Holdings heartbeat(byte[] description) {
    intake.discover();
    entry.announce(description);
    return new Holdings(Set.copyOf(held.keySet()), Set.of(), List.of());
  }

  @Override
  public Exchange.Reply exchange(Exchange next) {
    long now = clock.millis();
    sortArrivals(now);
    if (request == null || request.sequence() != next.sequence()) {
      request = next;
      claims.clear();
      settled = next.settlements().stream().map(each -> settle(each, now)).toList();
      alone &= !held.isEmpty();
    }
    int wanted = next.shares().stream().mapToInt(Integer::intValue).sum();
    // Acknowledgements come first, so that the broker refills the windows meanwhile.
    outbox.flush();
    intake.lone.handBack();
    boolean triedLone = wanted > 0 && next.emptyHanded() && held.isEmpty() && claimLone(now);
    if (wanted > 0 && !alone && !triedLone) {
      if (held.isEmpty()) {
        pace.rests();
      }
      capacity = wanted + held.size() - claims.size();
      intake.tune(wanted - claims.size(), capacity, pace.ahead());
      claim(next, wanted, now);
    }
    boolean hungry = claims.size() < wanted && !alone;
    if (alone) {
      // A broker takes back what is on its way to a subscription that ends, and counts a return.
      // If each lone run caused that, it would make more lone runs.
      awaitArrivals(intake::expectsMore);
      intake.stopForLoneRun();
    } else if (!hungry) {
      intake.share();
    }
    outbox.flush();
    boolean loneRunWaits = intake.lone.haveRuns();
    long nextAt = hungry && held.isEmpty() && loneRunWaits ? now : nextAt(hungry, now);
    Exchange.Reply reply =
        new Exchange.Reply(
            now, settled, List.copyOf(claims), nextAt, true, loneRunWaits, List.copyOf(notices));
    notices.clear();
    return reply;
  }

  @Override
  public boolean isDrained() {
    return held.isEmpty()
        && outbox.isEmpty()
        && clock.millis() >= retriesDueBy
        && !intake.expectsMore()
        && intake.isDrained();
  }

  @Override
  public void leave() {
    entry.leave();
    held.values().forEach(parcel -> outbox.sendAfter(parcel, 0));
    held.clear();
    intake.close();
    outbox.close();
  }

  private Optional<RunState> settle(Settlement settlement, long now) {
    Parcel parcel = held.get(settlement.id());
    if (parcel == null
        || (settlement.token() != parcel.token && settlement.token() != Settlement.ANY_TOKEN)) {
      return Optional.empty();
    }
    held.remove(settlement.id());
    if (!parcel.delivery.isHeld()) {
      outbox.delete(parcel);
      return Optional.empty();
    }
    Envelope run = parcel.run;
    if (settlement instanceof Settlement.Released released) {
      if (released.delay() == 0) {
        putBack(parcel);
        return Optional.of(RunState.QUEUED);
      }
      return Optional.of(postpone(parcel, released.delay(), now));
    }
    pace.finished(run.payloadSize);
    if (settlement instanceof Settlement.Retried retried) {
      run.attempts++;
      run.expiresAt = 0;
      run.addError(retried.error());
      retriesDueBy = Math.max(retriesDueBy, now + retried.delay() + RETRY_SLACK);
      return Optional.of(postpone(parcel, retried.delay(), now));
    }
    if (settlement instanceof Settlement.Failed failed) {
      run.attempts += failed.attempted() ? 1 : 0;
      run.addError(failed.error());
      outbox.bury(parcel, failed.reason(), now);
      return Optional.of(RunState.FAILED);
    }
    // A worker with a workflow or a limit cannot start, so no other settlement is left but a drop.
    outbox.delete(parcel);
    return Optional.of(
        settlement instanceof Settlement.Succeeded ? RunState.SUCCEEDED : RunState.CANCELLED);
  }

  /** Puts a run among those that wait, where it was before its claim. */
  private static void putBack(Parcel parcel) {
    List<Parcel> older = new ArrayList<>();
    while (!parcel.lane.waiting.isEmpty()
        && parcel.lane.waiting.element().arrivedAt - parcel.arrivedAt < 0) {
      older.add(0, parcel.lane.waiting.remove());
    }
    parcel.lane.waiting.addFirst(parcel);
    older.forEach(parcel.lane.waiting::addFirst);
  }

  private RunState postpone(Parcel parcel, long delay, long now) {
    parcel.run.dueAt = now + delay;
    outbox.sendAfter(parcel, delay);
    return delay > 0 ? RunState.SCHEDULED : RunState.QUEUED;
  }

  private long nextAt(boolean hungry, long now) {
    if (intake.hasWaiting() || !outbox.isEmpty()) {
      boolean soon = (hungry && intake.hasWaiting()) || outbox.owesAcknowledgements();
      return clock.millis() + (soon ? LOOK_AGAIN : SHARE_AGAIN);
    } else if (hungry && held.isEmpty() && intake.expectsMore()) {
      // The worker is not idle yet, and only an answer of "now" tells it so.
      intake.awaitArrival(LOOK_AGAIN);
      return now;
    }
    return Long.MAX_VALUE;
  }

  /** Gives whether a lone lane had a run, which this worker may or may not have got. */
  private boolean claimLone(long now) {
    Lane lane = intake.lone.next();
    if (lane == null) {
      return false;
    }
    lane.open(1);
    try {
      awaitArrivals(lane::expectsMore);
    } finally {
      lane.stop();
    }
    if (!lane.waiting.isEmpty()) {
      claimFirst(lane, now);
    }
    return true;
  }

  private void awaitArrivals(BooleanSupplier expected) {
    long began = System.nanoTime();
    while (expected.getAsBoolean() && System.nanoTime() - began < ARRIVAL_NANOS) {
      intake.awaitArrival(LOOK_AGAIN);
      sortArrivals(clock.millis());
    }
  }

  private void sortArrivals(long now) {
    for (Parcel parcel = intake.nextArrival(); parcel != null; parcel = intake.nextArrival()) {
      Envelope run = parcel.run;
      if (run.isUnreadable()) {
        bury(parcel, FailureReason.UNREADABLE_PAYLOAD, now);
      } else if (run.early && run.dueAt > now) {
        outbox.sendAfter(parcel, run.dueAt - now);
      } else if (run.hasLostTooMany() && !held.containsKey(run.id)) {
        bury(parcel, FailureReason.WORKERS_LOST, now);
      } else if (!spec.tasks().contains(run.task)) {
        passOn(parcel, now);
      } else if (!adopt(parcel)) {
        run.unknownSince = 0;
        if (run.mustBeAlone() && !parcel.lane.lone) {
          intake.lone.send(parcel);
        } else {
          parcel.lane.waiting.add(parcel);
        }
      }
    }
  }

  /** A run that comes again while it executes here goes on, with the new message as its own. */
  private boolean adopt(Parcel copy) {
    Parcel executing = held.get(copy.run.id);
    if (executing == null) {
      return false;
    }
    executing.keepLaterDelivery(copy);
    outbox.delete(copy);
    return true;
  }

  /** The pause grows from 125 ms to 16 s, and is a power of two so that it needs one delay. */
  private void passOn(Parcel parcel, long now) {
    Envelope run = parcel.run;
    run.unknownSince = run.unknownSince == 0 ? now : run.unknownSince;
    long waited = now - run.unknownSince;
    if (waited >= UNKNOWN_FOR) {
      bury(parcel, FailureReason.UNKNOWN_TASK, now);
    } else {
      outbox.sendAfter(parcel, 125 * Long.highestOneBit(Math.max(1, Math.min(128, waited / 1000))));
    }
  }

  private void claim(Exchange next, int wanted, long now) {
    int queues = next.shares().size();
    for (int i = 0; i < 2 * queues; i++) {
      int queue = (next.firstQueue() + i) % queues;
      int upTo = i < queues ? Math.min(wanted, claims.size() + next.shares().get(queue)) : wanted;
      while (claims.size() < upTo) {
        Lane lane = intake.next(queue);
        if (lane == null) {
          break;
        }
        claimFirst(lane, now);
      }
    }
  }

  private void claimFirst(Lane lane, long now) {
    Parcel parcel = lane.waiting.remove();
    Envelope run = parcel.run;
    if (!parcel.delivery.isHeld()) {
      outbox.delete(parcel);
    } else if (adopt(parcel)) {
      return;
    } else if (run.expiresAt != 0 && now >= run.expiresAt && run.lostWorkers == 0) {
      outbox.delete(parcel);
      notice(run, RunState.CANCELLED, CancelReason.EXPIRED.name());
    } else {
      alone = run.mustBeAlone();
      if (!alone) {
        intake.claimedOrdinary();
      }
      parcel.token = ++tokens;
      run.startedAt = now;
      claims.add(run.toClaim(parcel.token));
      held.put(run.id, parcel);
    }
  }

  private void bury(Parcel parcel, FailureReason reason, long now) {
    outbox.bury(parcel, reason, now);
    notice(parcel.run, RunState.FAILED, reason.name());
  }

  private void notice(Envelope run, RunState state, String reason) {
    notices.add(new Notice(run.id, run.task, run.queue, state, reason));
  }
}
