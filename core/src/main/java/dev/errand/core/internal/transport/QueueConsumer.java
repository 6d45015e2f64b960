package dev.errand.core.internal.transport;

import dev.errand.Subscription;
import dev.errand.core.internal.broker.BrokerNames;
import dev.errand.spi.Transport;
import dev.errand.spi.Transport.Delivery;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Consumes one broker queue for one worker: a priority of one of Errand's queues, or that queue's
 * quarantined runs. Only the worker's thread uses this, except for the transport's calls of a
 * {@link WindowReceiver}.
 */
final class QueueConsumer {
  private static final long CHECK_INTERVAL_NANOS = 15_000_000;

  /** Errand's queue. */
  final String queue;

  final int priority;

  /** The broker queue. */
  final String name;

  final boolean quarantine;

  /** Received and not claimed, the oldest first. */
  final Deque<ReceivedRun> waiting = new ArrayDeque<>();

  /** Whether the transport is known to have this queue. */
  boolean exists;

  private final Transport transport;
  private final Consumer<ReceivedRun> onArrival;
  private final Runnable onLoss;
  private @Nullable WindowReceiver receiver;

  /** How many more checks must find the broker queue empty before no delivery is expected. */
  private int checksLeft;

  private long nextCheckAt;

  QueueConsumer(
      Transport transport,
      String queue,
      int priority,
      boolean quarantine,
      Consumer<ReceivedRun> onArrival,
      Runnable onLoss) {
    this.transport = transport;
    this.queue = queue;
    this.priority = priority;
    this.name =
        quarantine
            ? BrokerNames.quarantineQueue(queue)
            : BrokerNames.priorityQueue(queue, priority);
    this.quarantine = quarantine;
    this.onArrival = onArrival;
    this.onLoss = onLoss;
  }

  /** The size of the subscription's window, or 0 if there is none. */
  int window() {
    return receiver == null || receiver.lost ? 0 : receiver.window;
  }

  /** Whether the broker can send no more until something is acknowledged. */
  boolean isFull() {
    return receiver == null || receiver.lost || receiver.held >= receiver.window;
  }

  void open(int window) {
    stop();
    WindowReceiver next = new WindowReceiver(window);
    next.subscription = transport.receive(name, window, next);
    receiver = next;
    expectDeliveries();
  }

  void stop() {
    WindowReceiver old = receiver;
    receiver = null;
    if (old != null && old.subscription != null) {
      old.subscription.close();
    }
  }

  /**
   * Whether a run may be on its way, so that runs of a lower priority must wait. That is so after
   * the window has opened, until two checks have found the broker queue empty. A single check can
   * fall between a message's leaving the broker and its arrival here.
   */
  boolean expectsMore() {
    long now = System.nanoTime();
    if (checksLeft > 0 && !isFull() && now - nextCheckAt >= 0) {
      checksLeft = ready() > 0 ? 2 : checksLeft - 1;
      nextCheckAt = System.nanoTime() + CHECK_INTERVAL_NANOS;
    }
    return checksLeft > 0 && !isFull();
  }

  /** How many messages wait in the broker queue. */
  long ready() {
    return transport.depth(List.of(name)).getOrDefault(name, 0L);
  }

  private void expectDeliveries() {
    checksLeft = 2;
    nextCheckAt = System.nanoTime() + CHECK_INTERVAL_NANOS;
  }

  /** One subscription, and how much of its window is in use. */
  final class WindowReceiver implements Transport.Receiver<Delivery> {
    private final int window;
    private @Nullable Subscription subscription;
    private int held;
    private volatile boolean lost;

    private WindowReceiver(int window) {
      this.window = window;
    }

    @Override
    public void received(Delivery delivery) {
      onArrival.accept(new ReceivedRun(QueueConsumer.this, this, delivery));
    }

    @Override
    public void lost() {
      lost = true;
      onLoss.run();
    }

    /** Called when the worker's thread takes one of this subscription's deliveries. */
    void onTaken() {
      held++;
    }

    /**
     * Called when one of this subscription's deliveries is acknowledged, which frees a place in the
     * window.
     */
    void onAcknowledged() {
      if (held-- >= window) {
        expectDeliveries();
      }
    }
  }
}
