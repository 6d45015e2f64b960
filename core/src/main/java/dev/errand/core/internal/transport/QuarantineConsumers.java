package dev.errand.core.internal.transport;

import dev.errand.Priority;
import dev.errand.spi.Transport;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Consumes the broker queues of quarantined runs, one for each of the worker's queues. A worker
 * receives from one only when it can start the run at once. So a message that returns to such a
 * queue lost its worker while it executed. In an ordinary queue it may only have been prefetched.
 */
final class QuarantineConsumers {
  private static final long CHECK_INTERVAL_NANOS = 100_000_000;

  private final List<QueueConsumer> consumers;
  private final Outbox outbox;

  /**
   * The consumers whose broker queue had a run at the last check, or has been sent one since. They
   * take turns.
   */
  private final Set<QueueConsumer> nonEmpty = new LinkedHashSet<>();

  private long checkedAt = System.nanoTime();

  QuarantineConsumers(
      Transport transport,
      List<String> queues,
      Outbox outbox,
      Consumer<ReceivedRun> onArrival,
      Runnable onLoss) {
    int priority = Priority.NORMAL.level();
    this.consumers =
        queues.stream()
            .map(queue -> new QueueConsumer(transport, queue, priority, true, onArrival, onLoss))
            .toList();
    this.outbox = outbox;
  }

  List<String> names() {
    return consumers.stream().map(consumer -> consumer.name).toList();
  }

  /** Records the depths that the transport gave for {@link #names}. */
  void note(Map<String, Long> depths) {
    consumers.stream()
        .filter(consumer -> depths.getOrDefault(consumer.name, 0L) > 0)
        .forEach(nonEmpty::add);
  }

  /** Sends a run to its quarantine queue. */
  void send(ReceivedRun received) {
    outbox.sendAfter(received, 0);
    consumers.stream()
        .filter(consumer -> consumer.queue.equals(received.consumer.queue))
        .forEach(nonEmpty::add);
  }

  /**
   * Whether a quarantined run waits. Checks now and then whether other workers have taken them all.
   */
  boolean hasRuns() {
    if (!nonEmpty.isEmpty() && System.nanoTime() - checkedAt >= CHECK_INTERVAL_NANOS) {
      nonEmpty.removeIf(consumer -> consumer.ready() == 0);
      checkedAt = System.nanoTime();
    }
    return !nonEmpty.isEmpty();
  }

  /** The consumer whose turn it is, or null if no quarantine queue has a run. */
  @Nullable QueueConsumer next() {
    for (QueueConsumer consumer : List.copyOf(nonEmpty)) {
      boolean hasRun = consumer.ready() > 0;
      checkedAt = System.nanoTime();
      nonEmpty.remove(consumer);
      if (hasRun) {
        nonEmpty.add(consumer);
        return consumer;
      }
    }
    return null;
  }

  /** Stops receiving, and hands back the runs that were received and not claimed. */
  void handBack() {
    for (QueueConsumer consumer : consumers) {
      consumer.stop();
      consumer.waiting.forEach(this::send);
      consumer.waiting.clear();
    }
  }
}
