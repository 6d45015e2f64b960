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
 * What a worker receives of one priority of one queue, or of the queue's lone runs. Only the
 * worker's thread uses it, but for what a {@link Tap} is told.
 */
final class Lane {
  private static final long LOOK_NANOS = 15_000_000;

  final String queue;
  final int priority;
  final String name;
  final boolean lone;

  /** Received and not claimed, the oldest first. */
  final Deque<Parcel> waiting = new ArrayDeque<>();

  /** Whether the transport is known to have this queue. */
  boolean exists;

  private final Transport transport;
  private final Consumer<Parcel> onArrival;
  private final Runnable onLoss;
  private @Nullable Tap tap;

  /** How many more looks must find the broker's queue empty before that is believed. */
  private int doubts;

  private long lookAt;

  Lane(
      Transport transport,
      String queue,
      int priority,
      boolean lone,
      Consumer<Parcel> onArrival,
      Runnable onLoss) {
    this.transport = transport;
    this.queue = queue;
    this.priority = priority;
    this.name = lone ? BrokerNames.loneLane(queue) : BrokerNames.lane(queue, priority);
    this.lone = lone;
    this.onArrival = onArrival;
    this.onLoss = onLoss;
  }

  /** The size of the subscription's window, or 0 if there is none. */
  int window() {
    return tap == null || tap.lost ? 0 : tap.window;
  }

  /** Whether the broker can send no more until something is acknowledged. */
  boolean isFull() {
    return tap == null || tap.lost || tap.held >= tap.window;
  }

  void open(int window) {
    stop();
    Tap next = new Tap(window);
    next.subscription = transport.receive(name, window, next);
    tap = next;
    doubt();
  }

  void stop() {
    Tap old = tap;
    tap = null;
    if (old != null && old.subscription != null) {
      old.subscription.close();
    }
  }

  /**
   * Whether a run may be on its way, so that those of a lower priority must wait. That is so after
   * the window has opened, until two looks have found the broker's queue empty: a single one can
   * fall between a message's leaving and its arrival.
   */
  boolean expectsMore() {
    long now = System.nanoTime();
    if (doubts > 0 && !isFull() && now - lookAt >= 0) {
      doubts = ready() > 0 ? 2 : doubts - 1;
      lookAt = System.nanoTime() + LOOK_NANOS;
    }
    return doubts > 0 && !isFull();
  }

  long ready() {
    return transport.depth(List.of(name)).getOrDefault(name, 0L);
  }

  private void doubt() {
    doubts = 2;
    lookAt = System.nanoTime() + LOOK_NANOS;
  }

  /** One subscription, and how much of its window is in use. */
  final class Tap implements Transport.Receiver<Delivery> {
    private final int window;
    private @Nullable Subscription subscription;
    private int held;
    private volatile boolean lost;

    private Tap(int window) {
      this.window = window;
    }

    @Override
    public void received(Delivery delivery) {
      onArrival.accept(new Parcel(Lane.this, this, delivery));
    }

    @Override
    public void lost() {
      lost = true;
      onLoss.run();
    }

    /** The worker's thread has seen one of its deliveries. */
    void took() {
      held++;
    }

    /** One of its deliveries is done with. */
    void freed() {
      if (held-- >= window) {
        doubt();
      }
    }
  }
}
