package dev.errand.rabbitmq.internal;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.DefaultConsumer;
import com.rabbitmq.client.Envelope;
import com.rabbitmq.client.ShutdownSignalException;
import dev.errand.Subscription;
import dev.errand.spi.Transport.Receiver;
import java.io.IOException;
import java.util.Map;

/**
 * Receives the broadcasts of one topic, through an exclusive queue (its inbox) that is deleted with
 * it. The queue is short and its messages expire, so nothing piles up for a listener that is
 * frozen.
 */
final class TopicListener extends DefaultConsumer implements Subscription {
  private static final Map<String, Object> BOUNDS =
      Map.of("x-max-length", 1000, "x-overflow", "drop-head", "x-message-ttl", 10_000);
  private static final int PREFETCH = 100;

  private final Receiver<byte[]> receiver;
  private volatile boolean closed;

  private TopicListener(Channel channel, Receiver<byte[]> receiver) {
    super(channel);
    this.receiver = receiver;
  }

  static TopicListener open(
      Channel channel, Topology topology, String topic, Receiver<byte[]> receiver)
      throws IOException {
    TopicListener listener = new TopicListener(channel, receiver);
    String queue = topology.privateName("inbox");
    try {
      channel.queueDeclare(queue, false, true, true, BOUNDS);
      channel.queueBind(queue, topology.exchange, Topology.topicKey(topic));
      channel.basicQos(PREFETCH);
      channel.basicConsume(queue, false, listener);
      return listener;
    } catch (IOException | ShutdownSignalException e) {
      listener.close();
      throw e;
    }
  }

  @Override
  public void handleDelivery(
      String consumerTag, Envelope envelope, AMQP.BasicProperties properties, byte[] body) {
    if (!closed) {
      receiver.received(body);
      try {
        getChannel().basicAck(envelope.getDeliveryTag(), false);
      } catch (IOException | ShutdownSignalException e) {
        lost();
      }
    }
  }

  @Override
  public void handleCancel(String consumerTag) {
    lost();
  }

  @Override
  public void handleShutdownSignal(String consumerTag, ShutdownSignalException cause) {
    lost();
  }

  @Override
  public void close() {
    closed = true;
    ManagedConnection.discard(getChannel());
  }

  private void lost() {
    if (!closed) {
      close();
      receiver.lost();
    }
  }
}
