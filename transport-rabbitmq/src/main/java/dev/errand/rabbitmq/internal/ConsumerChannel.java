package dev.errand.rabbitmq.internal;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.DefaultConsumer;
import com.rabbitmq.client.Envelope;
import com.rabbitmq.client.ShutdownSignalException;
import dev.errand.Subscription;
import dev.errand.spi.Transport.Delivery;
import dev.errand.spi.Transport.Receiver;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Queue;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The channel on which a client receives from one queue. A delivery's tag is valid only on its own
 * channel, so each delivery remembers this object, and a closed one is replaced and never reopened.
 */
final class ConsumerChannel extends DefaultConsumer {
  private static final Logger LOG = LoggerFactory.getLogger(ConsumerChannel.class);

  /** A quorum queue can deliver just after a cancel, so this many ended consumers are kept. */
  private static final int MAX_ENDED = 8;

  private final Channel channel;
  private final String queue;
  private final BodyBuffer bodies;
  private final Runnable onDeleted;
  private final Map<String, Receiver<Delivery>> receivers = new ConcurrentHashMap<>();
  private final Queue<String> ended = new ConcurrentLinkedQueue<>();

  /** The tags that are not yet settled. Its monitor also keeps the settlements in order. */
  private final NavigableSet<Long> held = new TreeSet<>();

  private long consumers;

  /** Whether the channel is about to close, so that the broker gets back all that it holds. */
  private volatile boolean abandoned;

  ConsumerChannel(Channel channel, String queue, BodyBuffer bodies, Runnable onDeleted) {
    super(channel);
    this.channel = channel;
    this.queue = queue;
    this.bodies = bodies;
    this.onDeleted = onDeleted;
    channel.setDefaultConsumer(this);
    channel.addShutdownListener(this::closed);
  }

  boolean isOpen() {
    return !abandoned && channel.isOpen();
  }

  synchronized Subscription consume(int window, Receiver<Delivery> receiver) throws IOException {
    String tag = "errand-" + ++consumers;
    receivers.put(tag, receiver);
    try {
      // The prefetch limit is not global, so it applies only to the next consumer.
      channel.basicQos(window);
      channel.basicConsume(queue, false, tag, this);
    } catch (IOException | ShutdownSignalException e) {
      receivers.remove(tag);
      abandon();
      throw e;
    }
    return () -> cancel(tag);
  }

  /**
   * Acknowledges or releases deliveries. The deliveries that are older than every unsettled one are
   * settled together, in one frame.
   */
  void settle(List<Held> deliveries, boolean requeue) {
    synchronized (held) {
      List<Long> tags = new ArrayList<>(deliveries.size());
      for (Held delivery : deliveries) {
        delivery.settled = true;
        if (held.remove(delivery.tag)) {
          tags.add(delivery.tag);
          delivery.body.free();
        }
      }
      if (abandoned) {
        return;
      }
      tags.sort(null);
      long oldestHeld = held.isEmpty() ? Long.MAX_VALUE : held.first();
      try {
        for (int i = 0; i < tags.size(); i++) {
          boolean multiple = tags.get(i) < oldestHeld;
          if (multiple && i + 1 < tags.size() && tags.get(i + 1) < oldestHeld) {
            continue;
          }
          if (requeue) {
            channel.basicNack(tags.get(i), multiple, true);
          } else {
            channel.basicAck(tags.get(i), multiple);
          }
        }
      } catch (IOException | ShutdownSignalException e) {
        LOG.debug("The broker has taken back the messages of {}: {}", queue, e.getMessage());
      }
    }
  }

  @Override
  public void handleDelivery(
      String consumerTag, Envelope envelope, AMQP.BasicProperties properties, byte[] body) {
    if (abandoned) {
      return;
    }
    // Only a redelivery has a count from this queue. A first delivery can carry the count from
    // another queue.
    int returns = envelope.isRedeliver() ? returns(properties.getHeaders()) : 0;
    Held delivery = new Held(envelope.getDeliveryTag(), bodies.keep(body), returns);
    synchronized (held) {
      held.add(delivery.tag);
    }
    Receiver<Delivery> receiver = receivers.get(consumerTag);
    if (receiver == null) {
      settle(List.of(delivery), true);
    } else {
      receiver.received(delivery);
    }
  }

  /**
   * The broker has ended a consumer: its queue was deleted or, from RabbitMQ 4.3, it held a message
   * for too long. The broker does not say which messages it took back, so the channel is closed,
   * which returns them all.
   */
  @Override
  public void handleCancel(String consumerTag) {
    onDeleted.run();
    if (!abandoned) {
      warnOfLoss("It cancelled the consumer, as it also does when the queue is deleted.");
      abandon();
    }
  }

  /** From RabbitMQ 4.3, the delivery count leaves out releases and timeouts. */
  private static int returns(@Nullable Map<String, Object> headers) {
    int most = 1;
    for (String name : List.of("x-delivery-count", "x-acquired-count")) {
      if (headers != null && headers.get(name) instanceof Number count) {
        most = Math.max(most, count.intValue());
      }
    }
    return most;
  }

  private void abandon() {
    abandoned = true;
    ManagedConnection.discard(channel);
  }

  private void warnOfLoss(String cause) {
    LOG.warn(
        "RabbitMQ has taken back the runs held from {}, so they may execute twice. If a handler"
            + " outlasted consumer_timeout, raise that or add a store. {}",
        queue,
        cause);
  }

  private synchronized void cancel(String tag) {
    if (!receivers.containsKey(tag) || ended.contains(tag)) {
      return;
    }
    ended.add(tag);
    if (ended.size() > MAX_ENDED) {
      receivers.remove(ended.remove());
    }
    try {
      channel.basicCancel(tag);
    } catch (IOException | ShutdownSignalException e) {
      abandon();
    }
  }

  private void closed(ShutdownSignalException cause) {
    if (BrokerErrors.replyCode(cause) == AMQP.PRECONDITION_FAILED) {
      warnOfLoss("It said: " + cause.getMessage());
    }
    receivers.forEach(
        (tag, receiver) -> {
          if (!ended.contains(tag)) {
            receiver.lost();
          }
        });
  }

  /** A message that was delivered on this channel. */
  final class Held implements Delivery {
    private final long tag;
    private final BodyBuffer.Body body;
    private final int returns;
    private volatile boolean settled;

    private Held(long tag, BodyBuffer.Body body, int returns) {
      this.tag = tag;
      this.body = body;
      this.returns = returns;
    }

    ConsumerChannel consumerChannel() {
      return ConsumerChannel.this;
    }

    @Override
    public byte[] body() {
      return body.read();
    }

    @Override
    public int returns() {
      return returns;
    }

    @Override
    public boolean isHeld() {
      return !settled && isOpen();
    }
  }
}
