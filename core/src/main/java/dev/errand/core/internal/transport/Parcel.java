package dev.errand.core.internal.transport;

import dev.errand.spi.Transport.Delivery;

/** A run that a worker has received, until its message is acknowledged. */
final class Parcel {
  final Envelope run;
  final Lane lane;

  /** By {@link System#nanoTime}. */
  final long arrivedAt;

  Delivery delivery;
  Lane.Tap tap;

  /** Of the claim that holds it. */
  long token;

  Parcel(Lane lane, Lane.Tap tap, Delivery delivery) {
    this.run = Envelope.read(delivery.body(), lane.queue, lane.priority);
    this.lane = lane;
    this.arrivedAt = System.nanoTime();
    this.delivery = delivery;
    this.tap = tap;
    run.countReturns(delivery.returns(), lane.lone);
  }

  /** Exchanges messages with another copy of the same run. */
  void swapDelivery(Parcel other) {
    Delivery ownDelivery = delivery;
    Lane.Tap ownTap = tap;
    delivery = other.delivery;
    tap = other.tap;
    other.delivery = ownDelivery;
    other.tap = ownTap;
  }
}
