package dev.errand.core.internal.transport;

import dev.errand.Priority;
import dev.errand.core.internal.broker.BrokerNames;
import dev.errand.spi.Transport;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/**
 * Receives runs for one worker: decides which broker queues to consume, how large their windows
 * are, and which run is next. A window is the number of messages that the broker may deliver before
 * any is acknowledged. Only the worker's thread uses this, except for {@link #arrive}.
 */
final class Prefetcher {
  private static final long MILLIS = 1_000_000;

  /** A busy worker hands back a run that has waited this long, if other workers may be idle. */
  private static final long MIN_HOLD_NANOS = 200 * MILLIS;

  /**
   * A run that has waited this long is handed back in any case, well inside a broker's limit on
   * holding a message.
   */
  private static final long MAX_HOLD_NANOS = 45_000 * MILLIS;

  final QuarantineConsumers quarantine;

  private final Transport transport;
  private final Outbox outbox;
  private final Runnable wake;

  /** For each of the worker's queues, a consumer for each priority, the highest first. */
  private final List<List<QueueConsumer>> queues = new ArrayList<>();

  private final List<QueueConsumer> consumers = new ArrayList<>();
  private final Queue<ReceivedRun> arrived = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean asleep = new AtomicBoolean(true);
  private volatile boolean closed;
  private long checkedAt = System.nanoTime();

  /**
   * The bound on every window. It is 1 after a quarantined run, and grows by 1 with each ordinary
   * claim.
   */
  private int maxWindow = PrefetchEstimator.MAX_WINDOW;

  Prefetcher(Transport transport, List<String> names, Outbox outbox, Runnable wake) {
    this.transport = transport;
    this.outbox = outbox;
    this.wake = wake;
    this.quarantine = new QuarantineConsumers(transport, names, outbox, this::arrive, wake);
    for (String name : names) {
      List<QueueConsumer> queue = new ArrayList<>();
      for (int priority = BrokerNames.PRIORITIES - 1; priority >= 0; priority--) {
        QueueConsumer consumer =
            new QueueConsumer(transport, name, priority, false, this::arrive, wake);
        consumer.exists = priority == Priority.NORMAL.level();
        queue.add(consumer);
      }
      queues.add(queue);
      consumers.addAll(queue);
    }
  }

  /**
   * Looks for quarantined runs, and for broker queues that senders have declared. A worker itself
   * declares only the broker queue of the default priority.
   */
  void discover() {
    List<QueueConsumer> unknown = consumers.stream().filter(consumer -> !consumer.exists).toList();
    Map<String, Long> found = depthsWithQuarantine(unknown);
    unknown.forEach(consumer -> consumer.exists = found.containsKey(consumer.name));
  }

  /** The next run that has arrived, or null. After null, the next arrival wakes the worker. */
  @Nullable ReceivedRun nextArrival() {
    ReceivedRun received = arrived.poll();
    if (received == null) {
      asleep.set(true);
      received = arrived.poll();
    }
    if (received != null) {
      received.receiver.onTaken();
    }
    return received;
  }

  /**
   * Opens and resizes the windows.
   *
   * @param wanted how many runs the worker asks for now
   * @param capacity how many runs the worker would hold at once
   * @param ahead how many more to prefetch, from {@link PrefetchEstimator#ahead}
   */
  void adjustWindows(int wanted, int capacity, int ahead) {
    int widest = Math.min(maxWindow, capacity + ahead);
    boolean mayWiden = ahead >= 8 && maxWindow == PrefetchEstimator.MAX_WINDOW;
    for (QueueConsumer consumer : consumers) {
      if (!consumer.exists) {
        continue;
      }
      int window = consumer.window();
      // The broker has taken back the deliveries of a broken subscription, so they must not count
      // as waiting.
      while (window == 0
          && !consumer.waiting.isEmpty()
          && !consumer.waiting.element().delivery.isHeld()) {
        outbox.delete(consumer.waiting.remove());
      }
      int unmet = wanted - consumer.waiting.size();
      if (unmet > 0
          && consumer.isFull()
          && !outbox.isBackedUp()
          && (window < widest || consumer.waiting.isEmpty())) {
        // Doubling keeps down the number of subscriptions whose runs are still executing.
        consumer.open(Math.min(widest, Math.max(unmet + ahead, 2 * window)));
      } else if (window > 0 && ((mayWiden && widest >= 2 * window) || window > 4 * widest)) {
        consumer.open(widest);
      }
    }
  }

  /**
   * The consumer that has the queue's next run. Null if none has a run yet, or one of a higher
   * priority may be on its way.
   */
  @Nullable QueueConsumer next(int queue) {
    List<QueueConsumer> byPriority = queues.get(queue);
    for (int i = 0; i < byPriority.size(); i++) {
      if (!byPriority.get(i).waiting.isEmpty()) {
        for (QueueConsumer higher : byPriority.subList(0, i)) {
          if (higher.expectsMore()) {
            return null;
          }
        }
        return byPriority.get(i);
      }
    }
    return null;
  }

  boolean hasWaiting() {
    for (QueueConsumer consumer : consumers) {
      if (!consumer.waiting.isEmpty()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Hands back the runs that a busy worker has left waiting. A hand-back moves a run to the end of
   * its broker queue. So while the broker has other runs for other workers, these stay and keep
   * their place.
   */
  void handBackStale() {
    long now = System.nanoTime();
    if (now - checkedAt < MIN_HOLD_NANOS) {
      return;
    }
    checkedAt = now;
    for (QueueConsumer consumer : consumers) {
      long waited = consumer.waiting.isEmpty() ? 0 : now - consumer.waiting.element().arrivedAt;
      if (waited >= MAX_HOLD_NANOS || (waited >= MIN_HOLD_NANOS && consumer.ready() == 0)) {
        handBack(consumer);
      }
    }
  }

  /** Stops receiving, and hands back every run that waits. */
  void stop() {
    consumers.forEach(this::handBack);
    quarantine.handBack();
  }

  /**
   * As {@link #stop}, and sets the window to 1. Quarantined runs arrive in bursts, and each would
   * otherwise cause a whole window to be handed back.
   */
  void stopForQuarantinedRun() {
    stop();
    maxWindow = 1;
  }

  /** Notes the claim of a run that is not quarantined. */
  void claimedOrdinary() {
    maxWindow = Math.min(PrefetchEstimator.MAX_WINDOW, maxWindow + 1);
  }

  /** Whether no broker queue has a run, here or in the broker. */
  boolean isDrained() {
    return depthsWithQuarantine(consumers).values().stream().allMatch(ready -> ready == 0)
        && arrived.isEmpty()
        && !hasWaiting();
  }

  /** Whether a window has only just opened, so that runs may be on their way. */
  boolean expectsMore() {
    boolean expects = false;
    for (QueueConsumer consumer : consumers) {
      expects |= consumer.expectsMore();
    }
    return expects;
  }

  /**
   * Waits for a run to arrive, for at most this long. Anything else that wakes the worker also ends
   * the wait.
   */
  void awaitArrival(long millis) {
    if (arrived.isEmpty()) {
      LockSupport.parkNanos(millis * MILLIS);
    }
  }

  /** Hands back every run, also those that have arrived and were not taken. */
  void close() {
    stop();
    closed = true;
    for (ReceivedRun received = nextArrival(); received != null; received = nextArrival()) {
      outbox.sendAfter(received, 0);
    }
  }

  private Map<String, Long> depthsWithQuarantine(List<QueueConsumer> ordinary) {
    List<String> names = new ArrayList<>(quarantine.names());
    ordinary.forEach(consumer -> names.add(consumer.name));
    Map<String, Long> depths = transport.depth(names);
    quarantine.note(depths);
    return depths;
  }

  private void handBack(QueueConsumer consumer) {
    consumer.stop();
    consumer.waiting.forEach(received -> outbox.sendAfter(received, 0));
    consumer.waiting.clear();
  }

  private void arrive(ReceivedRun received) {
    arrived.add(received);
    if (closed) {
      // The worker has left, and the transport's own thread may not call the transport.
      ForkJoinPool.commonPool()
          .execute(
              () -> {
                if (arrived.remove(received)) {
                  transport.release(List.of(received.delivery));
                }
              });
    } else if (asleep.getAndSet(false)) {
      wake.run();
    }
  }
}
