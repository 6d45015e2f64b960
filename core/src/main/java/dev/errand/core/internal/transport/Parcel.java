package dev.errand.core.internal.transport;

import dev.errand.spi.Transport.Delivery;

/** A run that a worker has received, until its message is acknowledged. */
final class Parcel {
  /** Above this size, only the transport keeps the bytes of a run that is not executing. */
  private static final int SMALL = 512;

  final Envelope run;
  final Lane lane;

  /** By {@link System#nanoTime}. */
  final long arrivedAt;

  /** Of its message, in bytes. */
  final int size;

  Delivery delivery;
  Lane.Tap tap;

  /** Of the claim that holds it. */
  long token;

  private long deliveredAt;

  Parcel(Lane lane, Lane.Tap tap, Delivery delivery) {
    byte[] body = delivery.body();
    this.size = body.length;
    this.run = Envelope.read(body, lane.queue, lane.priority);
    this.lane = lane;
    this.arrivedAt = System.nanoTime();
    this.deliveredAt = arrivedAt;
    this.delivery = delivery;
    this.tap = tap;
    run.countReturns(delivery.returns(), lane.lone);
    if (size > SMALL) {
      run.readContentsFrom(() -> this.delivery.body());
    }
  }

  /**
   * Of its own message and that of another copy of the run, keeps the later and leaves the copy
   * with the earlier. They may be one message, which the broker has taken back and has yet to say
   * so: then acknowledging the later delivery would delete the run.
   */
  void keepLaterDelivery(Parcel other) {
    if (delivery.isHeld() && (!other.delivery.isHeld() || other.deliveredAt - deliveredAt < 0)) {
      return;
    }
    deliveredAt = other.deliveredAt;
    Delivery ownDelivery = delivery;
    Lane.Tap ownTap = tap;
    delivery = other.delivery;
    tap = other.tap;
    other.delivery = ownDelivery;
    other.tap = ownTap;
  }
}
