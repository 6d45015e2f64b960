package dev.errand.core.internal.transport;

import dev.errand.spi.Transport.Delivery;

/** A run that a worker has received, until its message is acknowledged. */
final class ReceivedRun {
  /** Above this size, only the transport keeps the bytes of a run that is not executing. */
  private static final int SMALL = 512;

  final Envelope run;
  final QueueConsumer consumer;

  /** By {@link System#nanoTime}. */
  final long arrivedAt;

  /** The size of the message, in bytes. */
  final int size;

  Delivery delivery;
  QueueConsumer.WindowReceiver receiver;

  /** The token of the claim that holds the run. */
  long token;

  private long deliveredAt;

  ReceivedRun(QueueConsumer consumer, QueueConsumer.WindowReceiver receiver, Delivery delivery) {
    byte[] body = delivery.body();
    this.size = body.length;
    this.run = Envelope.read(body, consumer.queue, consumer.priority);
    this.consumer = consumer;
    this.arrivedAt = System.nanoTime();
    this.deliveredAt = arrivedAt;
    this.delivery = delivery;
    this.receiver = receiver;
    run.countReturns(delivery.returns(), consumer.quarantine);
    if (size > SMALL) {
      run.readContentsFrom(() -> this.delivery.body());
    }
  }

  /**
   * Given a second copy of this run, keeps the later of the two deliveries, and leaves the earlier
   * with the copy. Both may be of one message, which the broker has taken back without saying so
   * yet. Acknowledging the later delivery would then delete the run.
   */
  void keepLaterDelivery(ReceivedRun other) {
    if (delivery.isHeld() && (!other.delivery.isHeld() || other.deliveredAt - deliveredAt < 0)) {
      return;
    }
    deliveredAt = other.deliveredAt;
    Delivery ownDelivery = delivery;
    QueueConsumer.WindowReceiver ownReceiver = receiver;
    delivery = other.delivery;
    receiver = other.receiver;
    other.delivery = ownDelivery;
    other.receiver = ownReceiver;
  }
}
