package dev.errand.rabbitmq.internal;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.ShutdownSignalException;
import dev.errand.BackendException;
import dev.errand.Subscription;
import dev.errand.rabbitmq.internal.Publisher.Outcome;
import dev.errand.rabbitmq.internal.Publisher.Outcomes;
import dev.errand.rabbitmq.internal.Publisher.Outgoing;
import dev.errand.spi.PartialSendException;
import dev.errand.spi.Transport;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** One namespace on RabbitMQ, through a connection that publishes and another for all else. */
final class RabbitTransport implements Transport {
  private static final byte[] EMPTY = {};
  private static final Duration AFTER_DELETION = Duration.ofMillis(500);

  private final BrokerErrors errors;
  private final ManagedConnection managedConnection;
  private final ControlChannel control;
  private final Topology topology;
  private final DelayQueues delays;
  private final Publisher publisher;
  private final BodyBuffer bodies = new BodyBuffer();
  private final Map<String, ConsumerChannel> consumerChannels = new HashMap<>();

  /** The queues that a probe has found. */
  private final Set<String> found = ConcurrentHashMap.newKeySet();

  private RabbitTransport(RabbitUrl url, String namespace) {
    this.errors = new BrokerErrors(url, namespace);
    this.managedConnection = new ManagedConnection(url, errors, "errand " + namespace);
    this.control = new ControlChannel(managedConnection, errors);
    this.topology = new Topology(managedConnection, control, namespace);
    this.delays = new DelayQueues(topology);
    this.publisher =
        new Publisher(new ManagedConnection(url, errors, "errand " + namespace + " sends"), errors);
  }

  static Transport open(RabbitUrl url, String namespace) {
    RabbitTransport transport = new RabbitTransport(url, namespace);
    try {
      transport.topology.declareExchange();
      return transport;
    } catch (RuntimeException e) {
      transport.close();
      throw e;
    }
  }

  @Override
  public void send(List<Message> messages) {
    List<Message> confirmed = new ArrayList<>(messages.size());
    try {
      sendAndCollect(messages, confirmed);
    } catch (BackendException e) {
      throw confirmed.isEmpty() ? e : new PartialSendException(e, confirmed);
    }
  }

  @Override
  public Subscription receive(String queue, int window, Receiver<Delivery> receiver) {
    return redeclaring(
        () -> {
          topology.declareQueue(queue);
          // The broker may give up on a message that is returned, and needs a place for it.
          topology.declareQueue(DEAD_LETTERS);
          try {
            return consumerChannel(queue).consume(window, receiver);
          } catch (IOException | ShutdownSignalException e) {
            throw errors.translate(e);
          }
        });
  }

  @Override
  public void acknowledge(List<Delivery> deliveries) {
    settle(deliveries, false);
  }

  @Override
  public void release(List<Delivery> deliveries) {
    settle(deliveries, true);
  }

  @Override
  public Map<String, Long> depth(List<String> queues) {
    List<String> unsure = queues.stream().filter(queue -> !isKnown(queue)).toList();
    Set<String> missing = unsure.isEmpty() ? Set.of() : missing(unsure);
    Map<String, Long> depths = new HashMap<>();
    for (String queue : queues) {
      try {
        if (!missing.contains(queue)) {
          depths.put(queue, control.call(channel -> channel.messageCount(topology.nameOf(queue))));
          found.add(queue);
        }
      } catch (BackendException e) {
        if (BrokerErrors.replyCode(e) != AMQP.NOT_FOUND) {
          throw e;
        }
        found.remove(queue);
      }
    }
    return depths;
  }

  @Override
  public void broadcast(String topic, byte[] body) {
    redeclaring(
        () -> {
          topology.declareExchange();
          String key = Topology.topicKey(topic);
          // A rejection only means that one listener's queue is full. The others have the message.
          return publisher
              .publish(List.of(new Outgoing(topology.exchange, key, null, body, false, false)))
              .orThrow();
        });
  }

  @Override
  public Subscription listen(String topic, Receiver<byte[]> receiver) {
    return redeclaring(
        () -> {
          topology.declareExchange();
          try {
            return TopicListener.open(managedConnection.newChannel(), topology, topic, receiver);
          } catch (IOException | ShutdownSignalException e) {
            throw errors.translate(e);
          }
        });
  }

  @Override
  public void close() {
    try (bodies;
        managedConnection) {
      publisher.close();
    }
  }

  /**
   * Sends the messages, and adds the confirmed ones to the list. If a queue or exchange has been
   * deleted, declares everything again and repeats the affected messages once.
   */
  private void sendAndCollect(List<Message> messages, List<Message> confirmed) {
    List<Message> pending = messages;
    Message rejected = null;
    for (int round = 1; !pending.isEmpty(); round++) {
      List<Message> sent = pending;
      Outcomes outcomes = redeclaring(() -> publish(sent));
      pending = new ArrayList<>();
      for (int i = 0; i < sent.size(); i++) {
        switch (outcomes.each().get(i)) {
          case CONFIRMED -> confirmed.add(sent.get(i));
          case REJECTED -> rejected = sent.get(i);
          case RETURNED, NONE -> pending.add(sent.get(i));
        }
      }
      if (!pending.isEmpty()) {
        BackendException failure = outcomes.failure();
        if (failure != null && (round > 1 || BrokerErrors.replyCode(failure) != AMQP.NOT_FOUND)) {
          throw failure;
        } else if (round > 1) {
          throw errors.unrouted(topology.nameOf(pending.get(0).queue()));
        } else if (failure == null) {
          // A queue that is declared again at once can keep its old consumers, which then get
          // nothing.
          LockSupport.parkNanos(AFTER_DELETION.toNanos());
        }
        topology.forget();
      }
    }
    if (rejected != null) {
      throw errors.rejected(topology.nameOf(rejected.queue()));
    }
  }

  private Outcomes publish(List<Message> messages) {
    messages.stream().map(Message::queue).distinct().forEach(topology::declareQueue);
    Map<Long, Map<String, Object>> routes = new HashMap<>();
    List<Outgoing> outgoing =
        messages.stream()
            .map(
                message ->
                    new Outgoing(
                        message.delay() > 0 ? delays.entryExchange() : topology.exchange,
                        message.queue(),
                        message.delay() > 0
                            ? routes.computeIfAbsent(message.delay(), delays::route)
                            : null,
                        message.body(),
                        true,
                        true))
            .toList();
    return publisher.publish(outgoing);
  }

  private boolean isKnown(String queue) {
    return found.contains(queue) || topology.hasQueue(queue);
  }

  /**
   * The queues among these that have not been declared. During an alarm no probe can be sent, so
   * the result is empty.
   */
  private Set<String> missing(List<String> queues) {
    List<Outgoing> probes =
        queues.stream()
            .map(
                queue ->
                    new Outgoing(
                        topology.exchange, Topology.probeKey(queue), null, EMPTY, false, true))
            .toList();
    try {
      // Only a return means a missing queue. A rejection may come from another client's sink that a
      // policy has made full.
      List<Outcome> outcomes =
          redeclaring(
              () -> {
                topology.declareSink();
                return publisher.publish(probes).orThrow();
              });
      return IntStream.range(0, queues.size())
          .filter(i -> outcomes.get(i) == Outcome.RETURNED)
          .mapToObj(queues::get)
          .collect(toSet());
    } catch (BackendException e) {
      if (publisher.isBlocked()) {
        return Set.of();
      }
      throw e;
    }
  }

  /** Tries once more if the broker lacks something that was declared, as after a deletion. */
  private <T> T redeclaring(Supplier<T> request) {
    try {
      return request.get();
    } catch (BackendException e) {
      if (BrokerErrors.replyCode(e) != AMQP.NOT_FOUND) {
        throw e;
      }
      topology.forget();
      return request.get();
    }
  }

  private ConsumerChannel consumerChannel(String queue) throws IOException {
    synchronized (consumerChannels) {
      ConsumerChannel consumerChannel = consumerChannels.get(queue);
      if (consumerChannel == null || !consumerChannel.isOpen()) {
        consumerChannel =
            new ConsumerChannel(
                managedConnection.newChannel(), topology.nameOf(queue), bodies, topology::forget);
        consumerChannels.put(queue, consumerChannel);
      }
      return consumerChannel;
    }
  }

  private static void settle(List<Delivery> deliveries, boolean requeue) {
    deliveries.stream()
        .map(ConsumerChannel.Held.class::cast)
        .collect(groupingBy(ConsumerChannel.Held::consumerChannel))
        .forEach((consumerChannel, held) -> consumerChannel.settle(held, requeue));
  }
}
