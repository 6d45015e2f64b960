package dev.errand.rabbitmq.internal;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toSet;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.ShutdownSignalException;
import dev.errand.BackendException;
import dev.errand.Subscription;
import dev.errand.rabbitmq.internal.Publisher.Answer;
import dev.errand.rabbitmq.internal.Publisher.Answers;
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

  private final Faults faults;
  private final Link link;
  private final Control control;
  private final Topology topology;
  private final Delays delays;
  private final Publisher publisher;
  private final Bodies bodies = new Bodies();
  private final Map<String, Inlet> inlets = new HashMap<>();

  /** The queues that a probe has found. */
  private final Set<String> found = ConcurrentHashMap.newKeySet();

  private RabbitTransport(RabbitUrl url, String namespace) {
    this.faults = new Faults(url, namespace);
    this.link = new Link(url, faults, "errand " + namespace);
    this.control = new Control(link, faults);
    this.topology = new Topology(link, control, namespace);
    this.delays = new Delays(topology);
    this.publisher = new Publisher(new Link(url, faults, "errand " + namespace + " sends"), faults);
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
      sendNoting(messages, confirmed);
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
            return inlet(queue).consume(window, receiver);
          } catch (IOException | ShutdownSignalException e) {
            throw faults.of(e);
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
          depths.put(queue, control.ask(channel -> channel.messageCount(topology.nameOf(queue))));
          found.add(queue);
        }
      } catch (BackendException e) {
        if (Faults.code(e) != AMQP.NOT_FOUND) {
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
          // A rejection is one listener's full inbox, and the others have the notice.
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
            return Inbox.open(link.newChannel(), topology, topic, receiver);
          } catch (IOException | ShutdownSignalException e) {
            throw faults.of(e);
          }
        });
  }

  @Override
  public void close() {
    try (bodies;
        link) {
      publisher.close();
    }
  }

  /** Sends once more, after declaring all again, those that met something that was deleted. */
  private void sendNoting(List<Message> messages, List<Message> confirmed) {
    List<Message> pending = messages;
    Message rejected = null;
    for (int round = 1; !pending.isEmpty(); round++) {
      List<Message> sent = pending;
      Answers answers = redeclaring(() -> publish(sent));
      pending = new ArrayList<>();
      for (int i = 0; i < sent.size(); i++) {
        switch (answers.each().get(i)) {
          case CONFIRMED -> confirmed.add(sent.get(i));
          case REJECTED -> rejected = sent.get(i);
          case RETURNED, NONE -> pending.add(sent.get(i));
        }
      }
      if (!pending.isEmpty()) {
        BackendException failure = answers.failure();
        if (failure != null && (round > 1 || Faults.code(failure) != AMQP.NOT_FOUND)) {
          throw failure;
        } else if (round > 1) {
          throw faults.unrouted(topology.nameOf(pending.get(0).queue()));
        } else if (failure == null) {
          // A queue that is made again at once can be left with old consumers, which get nothing.
          LockSupport.parkNanos(AFTER_DELETION.toNanos());
        }
        topology.forget();
      }
    }
    if (rejected != null) {
      throw faults.rejected(topology.nameOf(rejected.queue()));
    }
  }

  private Answers publish(List<Message> messages) {
    messages.stream().map(Message::queue).distinct().forEach(topology::declareQueue);
    Map<Long, Map<String, Object>> routes = new HashMap<>();
    List<Outgoing> outgoing =
        messages.stream()
            .map(
                message ->
                    new Outgoing(
                        message.delay() > 0 ? delays.entrance() : topology.exchange,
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
   * Those of the queues that have not been made. During an alarm it cannot tell, and names none.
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
      // A rejection is no return: the sink of another client may be full by a policy.
      List<Answer> answers =
          redeclaring(
              () -> {
                topology.declareSink();
                return publisher.publish(probes).orThrow();
              });
      return IntStream.range(0, queues.size())
          .filter(i -> answers.get(i) == Answer.RETURNED)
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
      if (Faults.code(e) != AMQP.NOT_FOUND) {
        throw e;
      }
      topology.forget();
      return request.get();
    }
  }

  private Inlet inlet(String queue) throws IOException {
    synchronized (inlets) {
      Inlet inlet = inlets.get(queue);
      if (inlet == null || !inlet.isOpen()) {
        inlet = new Inlet(link.newChannel(), topology.nameOf(queue), bodies, topology::forget);
        inlets.put(queue, inlet);
      }
      return inlet;
    }
  }

  private static void settle(List<Delivery> deliveries, boolean requeue) {
    deliveries.stream()
        .map(Inlet.Held.class::cast)
        .collect(groupingBy(Inlet.Held::inlet))
        .forEach((inlet, held) -> inlet.settle(held, requeue));
  }
}
