package dev.errand.core.internal.transport;

import static dev.errand.spi.Transport.DEAD_LETTERS;
import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.FailureReason;
import dev.errand.spi.Transport;
import dev.errand.spi.Transport.Delivery;
import dev.errand.spi.Transport.Message;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What a worker owes the broker. A run moves on as a new message, and its old one is acknowledged
 * only when the broker has the new, so a crash between the two repeats the run and never loses it.
 * While the broker refuses messages the worker goes on finishing runs, which may be what frees it.
 */
final class Outbox {
  private static final Logger LOG = LoggerFactory.getLogger(Outbox.class);
  private static final long RETRY_NANOS = 500_000_000;
  private static final long GATHER_NANOS = 10_000_000;
  private static final int WIDE_WINDOW = 1000;
  private static final long MOST_WAITING_BYTES = 64 << 20;

  private final Transport transport;
  private final List<Parcel> done = new ArrayList<>();

  /** Not yet sent. */
  private final List<Move> fresh = new ArrayList<>();

  /**
   * Sent and not confirmed. The queues take turns, each in batches of its own, so that one which
   * refuses neither holds up the others nor has their messages repeated.
   */
  private final Map<String, List<Move>> unconfirmed = new LinkedHashMap<>();

  private long freshFrom = System.nanoTime();
  private long retryFrom = System.nanoTime();
  private long acknowledgedAt = System.nanoTime();

  Outbox(Transport transport) {
    this.transport = transport;
  }

  void delete(Parcel parcel) {
    done.add(parcel);
  }

  void sendAfter(Parcel parcel, long delay) {
    fresh.add(new Move(parcel, parcel.run.laneAfter(delay), () -> parcel.run.after(delay)));
  }

  void bury(Parcel parcel, FailureReason reason, long now) {
    parcel.run.reason = reason.name();
    parcel.run.endedAt = now;
    fresh.add(
        new Move(parcel, DEAD_LETTERS, () -> new Message(DEAD_LETTERS, 0, parcel.run.toBytes())));
  }

  boolean isEmpty() {
    return fresh.isEmpty() && unconfirmed.isEmpty() && done.isEmpty();
  }

  boolean owesAcknowledgements() {
    return !done.isEmpty();
  }

  /** Whether so much waits for the broker that the worker should open no further window. */
  boolean isBackedUp() {
    return !unconfirmed.isEmpty()
        && (moves().count() >= Pace.WIDEST
            || moves().mapToLong(move -> move.parcel.size).sum() >= MOST_WAITING_BYTES);
  }

  /** Sends what it can, and keeps the rest. */
  void flush() {
    acknowledgeUnlessGathering();
    if (!fresh.isEmpty() && System.nanoTime() - freshFrom >= 0) {
      sendFresh();
    }
    if (!unconfirmed.isEmpty() && System.nanoTime() - retryFrom >= 0) {
      sendAgain();
    }
    acknowledgeUnlessGathering();
  }

  /** Tries once more, and puts back in their queues the runs that could not move on. */
  void close() {
    if (sendFresh()) {
      sendAgain();
    }
    acknowledge();
    transport.release(moves().map(move -> move.parcel.delivery).toList());
    fresh.clear();
    unconfirmed.clear();
  }

  private Stream<Move> moves() {
    return Stream.concat(fresh.stream(), unconfirmed.values().stream().flatMap(List::stream));
  }

  /** Gives false if it failed with nothing confirmed, as in an outage. */
  private boolean sendFresh() {
    int before = fresh.size();
    BackendException failure = send(fresh);
    if (failure == null) {
      return true;
    }
    if (unconfirmed.isEmpty()) {
      LOG.warn("Retries and dead letters wait for the broker: {}", failure.getMessage());
      retryFrom = System.nanoTime() + RETRY_NANOS;
    }
    boolean progressed = fresh.size() < before;
    if (!progressed) {
      freshFrom = System.nanoTime() + RETRY_NANOS;
    }
    fresh.forEach(
        move -> unconfirmed.computeIfAbsent(move.queue, q -> new ArrayList<>()).add(move));
    fresh.clear();
    return progressed;
  }

  /** It stops at the first failure, which in an outage may have cost a whole timeout. */
  private void sendAgain() {
    for (String queue : List.copyOf(unconfirmed.keySet())) {
      List<Move> moves = requireNonNull(unconfirmed.remove(queue));
      if (send(moves) != null) {
        unconfirmed.put(queue, moves);
        retryFrom = System.nanoTime() + RETRY_NANOS;
        return;
      }
    }
  }

  /** Takes from the list those that are done with, and gives the failure that left any there. */
  private @Nullable BackendException send(List<Move> moves) {
    // The broker has taken these back, so a new message would be a second copy.
    moves.removeIf(move -> !move.parcel.delivery.isHeld() && done.add(move.parcel));
    return Batches.send(
        transport::send, moves, move -> move.message.get(), move -> done.add(move.parcel));
  }

  /**
   * The broker answers each acknowledgement with a batch of deliveries, and large batches cost it
   * less. So while runs stream through a wide window, theirs gather for a moment.
   */
  private void acknowledgeUnlessGathering() {
    if (!done.isEmpty()) {
      Lane lane = done.get(0).lane;
      boolean streaming = lane.window() >= WIDE_WINDOW && !lane.isFull();
      if (!streaming
          || done.size() >= lane.window() / 4
          || System.nanoTime() - acknowledgedAt >= GATHER_NANOS) {
        acknowledge();
      }
    }
  }

  private void acknowledge() {
    if (!done.isEmpty()) {
      List<Delivery> deliveries = new ArrayList<>(done.size());
      for (Parcel parcel : done) {
        deliveries.add(parcel.delivery);
        parcel.tap.freed();
      }
      done.clear();
      acknowledgedAt = System.nanoTime();
      transport.acknowledge(deliveries);
    }
  }

  /** Its message is made when it is sent, so that what waits here takes little memory. */
  private record Move(Parcel parcel, String queue, Supplier<Message> message) {}
}
