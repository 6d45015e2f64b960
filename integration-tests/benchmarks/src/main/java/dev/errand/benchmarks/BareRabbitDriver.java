package dev.errand.benchmarks;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.ConnectionFactory;
import com.rabbitmq.client.MessageProperties;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeoutException;

/**
 * The RabbitMQ Java client with nothing on top: a quorum queue, persistent messages, confirms and
 * manual acknowledgements. Its handler runs on the consumer's own thread.
 */
final class BareRabbitDriver implements Driver {
  private static final String QUEUE = "bare";
  private static final int PREFETCH = Integer.getInteger("prefetch", 4_000);
  private static final int ACKNOWLEDGE_EVERY =
      Math.min(PREFETCH, Integer.getInteger("acknowledge", 100));
  private static final long LINGER_MILLIS = 500;
  private static final ObjectMapper JSON = new ObjectMapper();

  private final Connection connection;
  private final Channel publisher;
  private StartRecorder recorder = new StartRecorder(0);

  BareRabbitDriver(String url) throws Exception {
    connection = connect(url);
    publisher = connection.createChannel();
    publisher.queueDeclare(QUEUE, true, false, false, Map.of("x-queue-type", "quorum"));
    publisher.confirmSelect();
  }

  static Connection connect(String url) throws Exception {
    ConnectionFactory factory = new ConnectionFactory();
    factory.setUri(url);
    factory.setAutomaticRecoveryEnabled(false);
    return factory.newConnection();
  }

  @Override
  public long submit(int runs) throws IOException, InterruptedException, TimeoutException {
    long start = System.nanoTime();
    for (List<Payload> batch : Payload.batches(runs)) {
      for (Payload payload : batch) {
        publisher.basicPublish(
            "", QUEUE, MessageProperties.MINIMAL_PERSISTENT_BASIC, JSON.writeValueAsBytes(payload));
      }
      publisher.waitForConfirmsOrDie(TIMEOUT.toMillis());
    }
    return System.nanoTime() - start;
  }

  /**
   * The broker answers a request after it has read every acknowledgement. It may not have applied
   * them yet, and would drop them with the channel, so that stays open for a moment off the clock.
   */
  @Override
  public long drain(int runs) throws IOException, InterruptedException, TimeoutException {
    recorder = new StartRecorder(runs);
    long start = System.nanoTime();
    try (Channel channel = connection.createChannel()) {
      channel.basicQos(PREFETCH);
      channel.basicConsume(
          QUEUE,
          false,
          (consumer, delivery) -> {
            int number = JSON.readValue(delivery.getBody(), Payload.class).number();
            long tag = delivery.getEnvelope().getDeliveryTag();
            if (tag % ACKNOWLEDGE_EVERY == 0 || tag == runs) {
              channel.basicAck(tag, true);
            }
            recorder.record(number);
          },
          consumer -> {});
      recorder.await();
      channel.basicQos(PREFETCH);
      long nanos = System.nanoTime() - start;
      Thread.sleep(LINGER_MILLIS);
      return nanos;
    }
  }

  @Override
  public void verify(int runs) {
    recorder.verify(runs);
  }

  @Override
  public void close() throws IOException {
    connection.close();
  }
}
