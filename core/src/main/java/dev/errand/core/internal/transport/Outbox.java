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
 * The sends and acknowledgements that a worker has yet to make. A retry, a hand-back or a dead
 * letter is a new message, and the old message is acknowledged only when the broker has confirmed
 * the new one. So a crash between the two repeats the run, and never loses it. While the broker
 * refuses messages the worker goes on finishing runs, which may give the broker room again.
 */
final class Outbox {
  private static final Logger LOG = LoggerFactory.getLogger(Outbox.class);
  private static final long RETRY_NANOS = 500_000_000;
  private static final long GATHER_NANOS = 10_000_000;
  private static final int WIDE_WINDOW = 1000;
  private static final long MAX_WAITING_BYTES = 64 << 20;

  private final Transport transport;
  private final List<ReceivedRun> toAcknowledge = new ArrayList<>();

  /** The moves that have not been tried yet. */
  private final List<Move> unsent = new ArrayList<>();

  /**
   * The moves whose send failed, by broker queue. The queues take turns, each in batches of its
   * own, so a queue that refuses messages neither delays the others nor has their messages
   * repeated.
   */
  private final Map<String, List<Move>> unconfirmed = new LinkedHashMap<>();

  private long nextSendAt = System.nanoTime();
  private long nextRetryAt = System.nanoTime();
  private long acknowledgedAt = System.nanoTime();

  Outbox(Transport transport) {
    this.transport = transport;
  }

  /** Acknowledges the run's message, with no new one in its place. */
  void delete(ReceivedRun received) {
    toAcknowledge.add(received);
  }

  void sendAfter(ReceivedRun received, long delay) {
    unsent.add(
        new Move(
            received, received.run.brokerQueueAfter(delay), () -> received.run.toMessage(delay)));
  }

  void deadLetter(ReceivedRun received, FailureReason reason, long now) {
    received.run.reason = reason.name();
    received.run.endedAt = now;
    unsent.add(
        new Move(
            received, DEAD_LETTERS, () -> new Message(DEAD_LETTERS, 0, received.run.toBytes())));
  }

  boolean isEmpty() {
    return unsent.isEmpty() && unconfirmed.isEmpty() && toAcknowledge.isEmpty();
  }

  boolean owesAcknowledgements() {
    return !toAcknowledge.isEmpty();
  }

  /** Whether so much waits for the broker that the worker should open no further window. */
  boolean isBackedUp() {
    return !unconfirmed.isEmpty()
        && (moves().count() >= PrefetchEstimator.MAX_WINDOW
            || moves().mapToLong(move -> move.received.size).sum() >= MAX_WAITING_BYTES);
  }

  /** Sends and acknowledges as much as the broker takes, and keeps the rest for the next call. */
  void flush() {
    acknowledgeUnlessGathering();
    if (!unsent.isEmpty() && System.nanoTime() - nextSendAt >= 0) {
      sendUnsent();
    }
    if (!unconfirmed.isEmpty() && System.nanoTime() - nextRetryAt >= 0) {
      sendAgain();
    }
    acknowledgeUnlessGathering();
  }

  /** Tries once more, and releases the messages of the runs that could not be moved. */
  void close() {
    if (sendUnsent()) {
      sendAgain();
    }
    acknowledge();
    transport.release(moves().map(move -> move.received.delivery).toList());
    unsent.clear();
    unconfirmed.clear();
  }

  private Stream<Move> moves() {
    return Stream.concat(unsent.stream(), unconfirmed.values().stream().flatMap(List::stream));
  }

  /** Returns false if the send failed with nothing confirmed, as in an outage. */
  private boolean sendUnsent() {
    int before = unsent.size();
    BackendException failure = send(unsent);
    if (failure == null) {
      return true;
    }
    if (unconfirmed.isEmpty()) {
      LOG.warn("Retries and dead letters wait for the broker: {}", failure.getMessage());
      nextRetryAt = System.nanoTime() + RETRY_NANOS;
    }
    boolean progressed = unsent.size() < before;
    if (!progressed) {
      nextSendAt = System.nanoTime() + RETRY_NANOS;
    }
    unsent.forEach(
        move -> unconfirmed.computeIfAbsent(move.queue, q -> new ArrayList<>()).add(move));
    unsent.clear();
    return progressed;
  }

  /** Stops at the first failure, which in an outage may have cost a whole timeout. */
  private void sendAgain() {
    for (String queue : List.copyOf(unconfirmed.keySet())) {
      List<Move> moves = requireNonNull(unconfirmed.remove(queue));
      if (send(moves) != null) {
        unconfirmed.put(queue, moves);
        nextRetryAt = System.nanoTime() + RETRY_NANOS;
        return;
      }
    }
  }

  /** Removes the finished moves from the list, and returns the failure that left any there. */
  private @Nullable BackendException send(List<Move> moves) {
    // The broker has taken these back, so a new message would be a second copy.
    moves.removeIf(move -> !move.received.delivery.isHeld() && toAcknowledge.add(move.received));
    return BatchSender.send(
        transport::send,
        moves,
        move -> move.message.get(),
        move -> toAcknowledge.add(move.received));
  }

  /**
   * The broker answers each acknowledgement with a batch of deliveries, and large batches cost it
   * less. So while runs stream through a wide window, their acknowledgements are gathered for a
   * moment.
   */
  private void acknowledgeUnlessGathering() {
    if (!toAcknowledge.isEmpty()) {
      QueueConsumer consumer = toAcknowledge.get(0).consumer;
      boolean streaming = consumer.window() >= WIDE_WINDOW && !consumer.isFull();
      if (!streaming
          || toAcknowledge.size() >= consumer.window() / 4
          || System.nanoTime() - acknowledgedAt >= GATHER_NANOS) {
        acknowledge();
      }
    }
  }

  private void acknowledge() {
    if (!toAcknowledge.isEmpty()) {
      List<Delivery> deliveries = new ArrayList<>(toAcknowledge.size());
      for (ReceivedRun received : toAcknowledge) {
        deliveries.add(received.delivery);
        received.receiver.onAcknowledged();
      }
      toAcknowledge.clear();
      acknowledgedAt = System.nanoTime();
      transport.acknowledge(deliveries);
    }
  }

  /**
   * A run on its way to another broker queue. The message is built only when it is sent, so a
   * waiting move takes little memory.
   */
  private record Move(ReceivedRun received, String queue, Supplier<Message> message) {}
}
