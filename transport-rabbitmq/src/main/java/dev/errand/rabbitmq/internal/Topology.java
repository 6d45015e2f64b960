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
 * <p>One direct exchange routes by a queue's name to the queue, by {@code !topic} to the topic's
 * listeners, and by {@code ?name} to the clients' sinks if that queue has been made. So a client
 * learns that a queue is missing from a returned message. The usual way, a passive declaration,
 * costs a channel and an error in the broker's log each time.
 */
final class Topology {
  /** The engine gives up on a run after 5 returns. This is for one that no engine gets to see. */
  private static final int DELIVERY_LIMIT = 1000;

  /** The overflow is the default, and is named so that no policy changes it. */
  private static final Map<String, Object> KEEP_NONE =
      Map.of("x-max-length", 0, "x-overflow", "drop-head");

  final String exchange;

  private final Link link;
  private final Control control;
  private final String sinks;
  private final Set<String> declared = ConcurrentHashMap.newKeySet();
  private volatile @Nullable Connection declaredOn;
  private volatile String sink;

  Topology(Link link, Control control, String namespace) {
    this.link = link;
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
    once(exchange, channel -> channel.exchangeDeclare(exchange, BuiltinExchangeType.DIRECT, true));
  }

  void declareQueue(String queue) {
    if (isDeclared(nameOf(queue))) {
      return;
    }
    declareSinks();
    once(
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
    once(
        name,
        channel -> {
          channel.queueDeclare(name, false, true, false, KEEP_NONE);
          channel.queueBind(name, sinks, "");
        });
  }

  /** Declares something, unless that has been done since the last {@link #forget}. */
  void once(String name, Declaration declaration) {
    if (!isDeclared(name)) {
      control.ask(
          channel -> {
            if (!declared.contains(name)) {
              declaration.send(channel);
            }
            return declared.add(name);
          });
    }
  }

  /** Something has been deleted, so all is declared again. */
  void forget() {
    declared.clear();
  }

  /** Only these arguments keep a message until its next queue has confirmed it. */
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
    once(sinks, channel -> channel.exchangeDeclare(sinks, BuiltinExchangeType.FANOUT, true));
  }

  /** A new connection may be to a broker that has lost everything. */
  private boolean isDeclared(String name) {
    Connection connection = link.connection();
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
