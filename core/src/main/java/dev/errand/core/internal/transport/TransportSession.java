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
 * A worker's session on a transport alone. The connection is the lease: when it breaks, the broker
 * gives the unacknowledged messages to another worker. Runs come in through the {@link Prefetcher},
 * and their settlements go out through the {@link Outbox}.
 */
final class TransportSession implements WorkerSession {
  private static final long UNKNOWN_TASK_TIMEOUT_MILLIS = 3_600_000;
  private static final long POLL_MILLIS = 15;
  private static final long HAND_BACK_CHECK_MILLIS = 100;
  private static final long ARRIVAL_TIMEOUT_NANOS = 2_000_000_000;

  /**
   * How late a retry may arrive. A broker cannot count a queue's delayed messages, so draining
   * waits by the clock.
   */
  private static final long RETRY_SLACK_MILLIS = 1500;

  private final WorkerSpec spec;
  private final InstantSource clock;
  private final WorkerRegistry.Registration registration;
  private final Outbox outbox;
  private final Prefetcher prefetcher;
  private final PrefetchEstimator estimator = new PrefetchEstimator();
  private final Map<String, ReceivedRun> held = new HashMap<>();
  private final List<Notice> notices = new ArrayList<>();

  // The progress of the last exchange, which a repeat of that request goes on from if it threw.
  private @Nullable Exchange request;
  private List<Optional<RunState>> settled = List.of();
  private final List<Claim> claims = new ArrayList<>();

  private long tokens;
  private int capacity = 1;

  /** Whether the worker holds a quarantined run, and so may claim no other. */
  private boolean alone;

  private long retriesDueBy;

  TransportSession(
      Transport transport,
      WorkerSpec spec,
      InstantSource clock,
      WorkerRegistry.Registration registration,
      Runnable wake) {
    this.spec = spec;
    this.clock = clock;
    this.registration = registration;
    this.outbox = new Outbox(transport);
    this.prefetcher = new Prefetcher(transport, spec.queues(), outbox, wake);
  }

  @Override
  public Holdings heartbeat(byte[] description) {
    prefetcher.discover();
    registration.announce(description);
    return new Holdings(Set.copyOf(held.keySet()), Set.of(), List.of());
  }

  @Override
  public Exchange.Reply exchange(Exchange next) {
    long now = clock.millis();
    processArrivals(now);
    if (request == null || request.sequence() != next.sequence()) {
      request = next;
      claims.clear();
      settled = next.settlements().stream().map(each -> settle(each, now)).toList();
      alone &= !held.isEmpty();
    }
    int wanted = next.shares().stream().mapToInt(Integer::intValue).sum();
    // Acknowledgements come first, so that the broker refills the windows meanwhile.
    outbox.flush();
    prefetcher.quarantine.handBack();
    boolean triedQuarantine =
        wanted > 0 && next.emptyHanded() && held.isEmpty() && claimQuarantined(now);
    if (wanted > 0 && !alone && !triedQuarantine) {
      if (held.isEmpty()) {
        estimator.idle();
      }
      capacity = wanted + held.size() - claims.size();
      prefetcher.adjustWindows(wanted - claims.size(), capacity, estimator.ahead());
      claim(next, wanted, now);
    }
    boolean wantsMore = claims.size() < wanted && !alone;
    if (alone) {
      // When a subscription ends, the broker takes back the messages in flight and counts a return
      // for each. Without this wait, each quarantined run would get others quarantined.
      awaitArrivals(prefetcher::expectsMore);
      prefetcher.stopForQuarantinedRun();
    } else if (!wantsMore) {
      prefetcher.handBackStale();
    }
    outbox.flush();
    boolean quarantinedRunWaits = prefetcher.quarantine.hasRuns();
    long nextAt = wantsMore && held.isEmpty() && quarantinedRunWaits ? now : nextAt(wantsMore, now);
    Exchange.Reply reply =
        new Exchange.Reply(
            now,
            settled,
            List.copyOf(claims),
            nextAt,
            true,
            quarantinedRunWaits,
            List.copyOf(notices));
    notices.clear();
    return reply;
  }

  @Override
  public boolean isDrained() {
    return held.isEmpty()
        && outbox.isEmpty()
        && clock.millis() >= retriesDueBy
        && !prefetcher.expectsMore()
        && prefetcher.isDrained();
  }

  @Override
  public void leave() {
    registration.leave();
    held.values().forEach(received -> outbox.sendAfter(received, 0));
    held.clear();
    prefetcher.close();
    outbox.close();
  }

  private Optional<RunState> settle(Settlement settlement, long now) {
    ReceivedRun received = held.get(settlement.id());
    if (received == null
        || (settlement.token() != received.token && settlement.token() != Settlement.ANY_TOKEN)) {
      return Optional.empty();
    }
    held.remove(settlement.id());
    if (!received.delivery.isHeld()) {
      outbox.delete(received);
      return Optional.empty();
    }
    Envelope run = received.run;
    if (settlement instanceof Settlement.Released released) {
      if (released.delay() == 0) {
        putBack(received);
        return Optional.of(RunState.QUEUED);
      }
      return Optional.of(postpone(received, released.delay(), now));
    }
    estimator.finished(run.payloadSize);
    if (settlement instanceof Settlement.Retried retried) {
      run.attempts++;
      run.expiresAt = 0;
      run.addError(retried.error());
      retriesDueBy = Math.max(retriesDueBy, now + retried.delay() + RETRY_SLACK_MILLIS);
      return Optional.of(postpone(received, retried.delay(), now));
    }
    if (settlement instanceof Settlement.Failed failed) {
      run.attempts += failed.attempted() ? 1 : 0;
      run.addError(failed.error());
      outbox.deadLetter(received, failed.reason(), now);
      return Optional.of(RunState.FAILED);
    }
    // A worker with a workflow or a limit cannot start on a transport alone, so only a success or a
    // drop is left.
    outbox.delete(received);
    return Optional.of(
        settlement instanceof Settlement.Succeeded ? RunState.SUCCEEDED : RunState.CANCELLED);
  }

  /** Puts a run back among the waiting ones, in the place that it had before its claim. */
  private static void putBack(ReceivedRun received) {
    List<ReceivedRun> older = new ArrayList<>();
    while (!received.consumer.waiting.isEmpty()
        && received.consumer.waiting.element().arrivedAt - received.arrivedAt < 0) {
      older.add(0, received.consumer.waiting.remove());
    }
    received.consumer.waiting.addFirst(received);
    older.forEach(received.consumer.waiting::addFirst);
  }

  private RunState postpone(ReceivedRun received, long delay, long now) {
    received.run.dueAt = now + delay;
    outbox.sendAfter(received, delay);
    return delay > 0 ? RunState.SCHEDULED : RunState.QUEUED;
  }

  private long nextAt(boolean wantsMore, long now) {
    if (prefetcher.hasWaiting() || !outbox.isEmpty()) {
      boolean soon = (wantsMore && prefetcher.hasWaiting()) || outbox.owesAcknowledgements();
      return clock.millis() + (soon ? POLL_MILLIS : HAND_BACK_CHECK_MILLIS);
    } else if (wantsMore && held.isEmpty() && prefetcher.expectsMore()) {
      // The worker is not idle yet, and only an answer of "now" tells it so.
      prefetcher.awaitArrival(POLL_MILLIS);
      return now;
    }
    return Long.MAX_VALUE;
  }

  /** Returns whether a quarantine queue had a run, even if another worker got it. */
  private boolean claimQuarantined(long now) {
    QueueConsumer consumer = prefetcher.quarantine.next();
    if (consumer == null) {
      return false;
    }
    consumer.open(1);
    try {
      awaitArrivals(consumer::expectsMore);
    } finally {
      consumer.stop();
    }
    if (!consumer.waiting.isEmpty()) {
      claimFirst(consumer, now);
    }
    return true;
  }

  private void awaitArrivals(BooleanSupplier expected) {
    long began = System.nanoTime();
    while (expected.getAsBoolean() && System.nanoTime() - began < ARRIVAL_TIMEOUT_NANOS) {
      prefetcher.awaitArrival(POLL_MILLIS);
      processArrivals(clock.millis());
    }
  }

  private void processArrivals(long now) {
    for (ReceivedRun received = prefetcher.nextArrival();
        received != null;
        received = prefetcher.nextArrival()) {
      Envelope run = received.run;
      if (run.isUnreadable()) {
        deadLetter(received, FailureReason.UNREADABLE_PAYLOAD, now);
      } else if (run.early && run.dueAt > now) {
        outbox.sendAfter(received, run.dueAt - now);
      } else if (run.hasLostTooMany() && !held.containsKey(run.id)) {
        deadLetter(received, FailureReason.WORKERS_LOST, now);
      } else if (!spec.tasks().contains(run.task)) {
        deferUnknownTask(received, now);
      } else if (!mergeWithExecuting(received)) {
        run.unknownSince = 0;
        if (run.isQuarantined() && !received.consumer.quarantine) {
          prefetcher.quarantine.send(received);
        } else {
          received.consumer.waiting.add(received);
        }
      }
    }
  }

  /**
   * If the run is executing here already, lets it go on and drops the copy. Returns whether it was.
   */
  private boolean mergeWithExecuting(ReceivedRun copy) {
    ReceivedRun executing = held.get(copy.run.id);
    if (executing == null) {
      return false;
    }
    executing.keepLaterDelivery(copy);
    outbox.delete(copy);
    return true;
  }

  /**
   * Sends a run on for a worker that knows its task. The delay doubles from 125 ms to 16 s, so it
   * always needs only one of the broker's delay queues.
   */
  private void deferUnknownTask(ReceivedRun received, long now) {
    Envelope run = received.run;
    run.unknownSince = run.unknownSince == 0 ? now : run.unknownSince;
    long waited = now - run.unknownSince;
    if (waited >= UNKNOWN_TASK_TIMEOUT_MILLIS) {
      deadLetter(received, FailureReason.UNKNOWN_TASK, now);
    } else {
      outbox.sendAfter(
          received, 125 * Long.highestOneBit(Math.max(1, Math.min(128, waited / 1000))));
    }
  }

  private void claim(Exchange next, int wanted, long now) {
    int queues = next.shares().size();
    for (int i = 0; i < 2 * queues; i++) {
      int queue = (next.firstQueue() + i) % queues;
      int upTo = i < queues ? Math.min(wanted, claims.size() + next.shares().get(queue)) : wanted;
      while (claims.size() < upTo) {
        QueueConsumer consumer = prefetcher.next(queue);
        if (consumer == null) {
          break;
        }
        claimFirst(consumer, now);
      }
    }
  }

  private void claimFirst(QueueConsumer consumer, long now) {
    ReceivedRun received = consumer.waiting.remove();
    Envelope run = received.run;
    if (!received.delivery.isHeld()) {
      outbox.delete(received);
    } else if (mergeWithExecuting(received)) {
      return;
    } else if (run.expiresAt != 0 && now >= run.expiresAt && run.lostWorkers == 0) {
      outbox.delete(received);
      notice(run, RunState.CANCELLED, CancelReason.EXPIRED.name());
    } else {
      alone = run.isQuarantined();
      if (!alone) {
        prefetcher.claimedOrdinary();
      }
      received.token = ++tokens;
      run.startedAt = now;
      claims.add(run.toClaim(received.token));
      held.put(run.id, received);
    }
  }

  private void deadLetter(ReceivedRun received, FailureReason reason, long now) {
    outbox.deadLetter(received, reason, now);
    notice(received.run, RunState.FAILED, reason.name());
  }

  private void notice(Envelope run, RunState state, String reason) {
    notices.add(new Notice(run.id, run.task, run.queue, state, reason));
  }
}
