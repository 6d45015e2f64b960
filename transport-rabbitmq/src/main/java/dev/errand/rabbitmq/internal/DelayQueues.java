package dev.errand.rabbitmq.internal;

import com.rabbitmq.client.BuiltinExchangeType;
import java.util.HashMap;
import java.util.Map;

/**
 * Delays messages with no plugin. A message expires only at the head of its queue, so each delay
 * queue, or stage, has one time to live: a power of two times 125 ms. A message passes through the
 * stages that add up to its delay, the longest first. For 625 ms those are 500 and 125.
 *
 * <p>Each stage expires into a headers exchange of its own name, and the message has a header for
 * each stage, which names the next. The message keeps its routing key, by which it reaches its
 * queue at the end.
 */
final class DelayQueues {
  private static final long TICK = 125;
  private static final String START = "start";
  private static final String END = "end";

  private final Topology topology;

  DelayQueues(Topology topology) {
    this.topology = topology;
  }

  /** Where a delayed message is published. */
  String entryExchange() {
    return nameOf(START);
  }

  /** Declares any missing stages and bindings for this delay, and returns the message's headers. */
  Map<String, Object> route(long delay) {
    Map<String, Object> headers = new HashMap<>();
    String from = START;
    for (long ticks = (delay + TICK - 1) / TICK; ticks > 0; ticks -= Long.highestOneBit(ticks)) {
      long ttl = TICK * Long.highestOneBit(ticks);
      String to = Long.toString(ttl);
      declareStage(to, ttl);
      declareHop(from, to);
      headers.put(header(from), to);
      from = to;
    }
    headers.put(header(from), END);
    return headers;
  }

  private void declareStage(String stage, long ttl) {
    String name = nameOf(stage);
    topology.declareOnce(
        name,
        channel -> {
          channel.exchangeDeclare(name, BuiltinExchangeType.HEADERS, true);
          channel.exchangeBind(topology.exchange, name, "", Map.of(header(stage), END));
          Map<String, Object> arguments = Topology.quorumQueueInto(name);
          arguments.put("x-message-ttl", ttl);
          channel.queueDeclare(name, true, false, false, arguments);
        });
  }

  private void declareHop(String from, String to) {
    topology.declareOnce(
        from + ">" + to,
        channel -> {
          channel.exchangeDeclare(nameOf(from), BuiltinExchangeType.HEADERS, true);
          channel.queueBind(nameOf(to), nameOf(from), "", Map.of(header(from), to));
        });
  }

  private String nameOf(String stage) {
    return topology.exchange + ".delay." + stage;
  }

  private static String header(String stage) {
    return "errand-after-" + stage;
  }
}
