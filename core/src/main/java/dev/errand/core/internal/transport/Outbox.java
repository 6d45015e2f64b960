package dev.errand.core.internal.transport;

import dev.errand.BackendException;
import dev.errand.FailureReason;
import dev.errand.spi.Transport;
import dev.errand.spi.Transport.Delivery;
import dev.errand.spi.Transport.Message;
import java.util.ArrayList;
import java.util.List;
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

  private final Transport transport;
  private final List<Parcel> done = new ArrayList<>();
  private final List<Move> moves = new ArrayList<>();
  private boolean failing;
  private long failedAt;
  private long acknowledgedAt = System.nanoTime();

  Outbox(Transport transport) {
    this.transport = transport;
  }

  void delete(Parcel parcel) {
    done.add(parcel);
  }

  void sendAfter(Parcel parcel, long delay) {
    moves.add(new Move(parcel, parcel.run.after(delay)));
  }

  void bury(Parcel parcel, FailureReason reason, long now) {
    parcel.run.reason = reason.name();
    parcel.run.endedAt = now;
    moves.add(new Move(parcel, new Message(Transport.DEAD_LETTERS, 0, parcel.run.toBytes())));
  }

  boolean isEmpty() {
    return moves.isEmpty() && done.isEmpty();
  }

  boolean owesAcknowledgements() {
    return !done.isEmpty();
  }

  /** Whether so much waits for the broker that the worker should open no further window. */
  boolean isBackedUp() {
    return failing && moves.size() >= Pace.WIDEST;
  }

  /** Sends what it can, and keeps the rest. */
  void flush() {
    acknowledgeUnlessGathering();
    // The broker has taken these back, so a new message would be a second copy.
    moves.stream().map(Move::parcel).filter(each -> !each.delivery.isHeld()).forEach(done::add);
    moves.removeIf(move -> !move.parcel.delivery.isHeld());
    if (!moves.isEmpty() && (!failing || System.nanoTime() - failedAt >= RETRY_NANOS)) {
      try {
        transport.send(moves.stream().map(Move::message).toList());
        moves.forEach(move -> done.add(move.parcel));
        moves.clear();
        failing = false;
      } catch (BackendException e) {
        if (!failing) {
          LOG.warn("Retries and dead letters wait for the broker: {}", e.getMessage());
        }
        failing = true;
        failedAt = System.nanoTime();
      }
    }
    acknowledgeUnlessGathering();
  }

  /** Tries once more, and puts back in their queues the runs that could not move on. */
  void close() {
    failedAt = System.nanoTime() - RETRY_NANOS;
    flush();
    acknowledge();
    transport.release(moves.stream().map(move -> move.parcel.delivery).toList());
    moves.clear();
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

  private record Move(Parcel parcel, Message message) {}
}
