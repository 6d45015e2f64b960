package dev.errand.rabbitmq.internal;

import com.rabbitmq.client.BuiltinExchangeType;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import dev.errand.spi.Transport;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Names and declares a namespace's exchanges and queues, each at its first use. The names and the
 * arguments are a stored format.
 *
 * <p>One direct exchange routes the key {@code name} to that queue, {@code !topic} to the topic's
 * listeners, and {@code ?name} to the clients' sinks if that queue has been declared. A sink is a
 * queue that keeps nothing. So a client can probe for a queue with an empty message, which the
 * broker returns if the queue is missing. The usual way, a passive declaration, costs a channel and
 * an error in the broker's log each time.
 */
final class Topology {
  /**
   * The engine gives up on a run after 5 returns. This limit is for a message that no engine gets
   * to read.
   */
  private static final int DELIVERY_LIMIT = 1000;

  /**
   * The overflow behaviour is the default one, and is set explicitly so that no policy changes it.
   */
  private static final Map<String, Object> KEEP_NONE =
      Map.of("x-max-length", 0, "x-overflow", "drop-head");

  final String exchange;

  private final ManagedConnection managedConnection;
  private final ControlChannel control;
  private final String sinks;
  private final Set<String> declared = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Connection declaredOn;
  private volatile String sink;

  Topology(ManagedConnection managedConnection, ControlChannel control, String namespace) {
    this.managedConnection = managedConnection;
    this.control = control;
    this.exchange = "errand." + namespace;
    this.sinks = exchange + ".queues.made";
    this.sink = privateName("sink");
  }

  static String topicKey(String topic) {
    return "!" + topic;
  }

  static String probeKey(String queue) {
    return "?" + queue;
  }

  String nameOf(String queue) {
    return exchange + "." + queue;
  }

  /** A new name for an exclusive queue. */
  String privateName(String kind) {
    return exchange + "." + kind + "." + UUID.randomUUID();
  }

  void declareExchange() {
    declareOnce(
        exchange, channel -> channel.exchangeDeclare(exchange, BuiltinExchangeType.DIRECT, true));
  }

  void declareQueue(String queue) {
    if (isDeclared(nameOf(queue))) {
      return;
    }
    declareSinks();
    declareOnce(
        nameOf(queue),
        channel -> {
          channel.queueDeclare(nameOf(queue), true, false, false, argumentsOf(queue));
          channel.queueBind(nameOf(queue), exchange, queue);
          channel.exchangeBind(sinks, exchange, probeKey(queue));
        });
  }

  /** Whether this client has made the queue, and has no reason to doubt that it is there. */
  boolean hasQueue(String queue) {
    return isDeclared(nameOf(queue));
  }

  /** Makes this client's sink, which takes the probes and keeps none. */
  void declareSink() {
    declareSinks();
    String name = sink;
    declareOnce(
        name,
        channel -> {
          channel.queueDeclare(name, false, true, false, KEEP_NONE);
          channel.queueBind(name, sinks, "");
        });
  }

  /** Declares something, unless that has been done since the last {@link #forget}. */
  void declareOnce(String name, Declaration declaration) {
    if (!isDeclared(name)) {
      control.call(
          channel -> {
            if (!declared.contains(name)) {
              declaration.send(channel);
            }
            return declared.add(name);
          });
    }
  }

  /**
   * Forgets all declarations, so that each is repeated at its next use, as is needed after a
   * deletion.
   */
  void forget() {
    declared.clear();
  }

  /**
   * The arguments for at-least-once dead-lettering, which keeps a message until the target queue
   * has confirmed it.
   */
  static Map<String, Object> quorumQueueInto(String deadLetterExchange) {
    return new HashMap<>(
        Map.of(
            "x-queue-type", "quorum",
            "x-dead-letter-exchange", deadLetterExchange,
            "x-dead-letter-strategy", "at-least-once",
            "x-overflow", "reject-publish"));
  }

  /** RabbitMQ 4 drops a message after 20 returns, unless its queue has a limit of its own. */
  private Map<String, Object> argumentsOf(String queue) {
    if (queue.equals(Transport.DEAD_LETTERS)) {
      return Map.of("x-queue-type", "quorum", "x-delivery-limit", Integer.MAX_VALUE);
    }
    Map<String, Object> arguments = quorumQueueInto(exchange);
    arguments.put("x-dead-letter-routing-key", Transport.DEAD_LETTERS);
    arguments.put("x-delivery-limit", DELIVERY_LIMIT);
    return arguments;
  }

  private void declareSinks() {
    declareExchange();
    declareOnce(sinks, channel -> channel.exchangeDeclare(sinks, BuiltinExchangeType.FANOUT, true));
  }

  /** A new connection may be to a broker that has lost everything. */
  private boolean isDeclared(String name) {
    Connection connection = managedConnection.get();
    if (!connection.equals(declaredOn)) {
      synchronized (this) {
        if (!connection.equals(declaredOn)) {
          forget();
          sink = privateName("sink");
          declaredOn = connection;
        }
      }
    }
    return declared.contains(name);
  }

  /** Requests that may be sent any number of times. */
  interface Declaration {
    void send(Channel channel) throws IOException;
  }
}
