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
 * The lanes of one worker: which it receives from, how far ahead, and which run is next. Only the
 * worker's thread uses it, but for arrivals.
 */
final class Intake {
  private static final long MILLIS = 1_000_000;

  /** A busy worker gives up a run after this long, if others may have nothing to do. */
  private static final long SHARE_NANOS = 200 * MILLIS;

  /** And after this long in any case, well inside a broker's limit on holding a message. */
  private static final long KEEP_NANOS = 45_000 * MILLIS;

  final LoneLanes lone;

  private final Transport transport;
  private final Outbox outbox;
  private final Runnable wake;

  /** For each queue, the highest priority first. */
  private final List<List<Lane>> queues = new ArrayList<>();

  private final List<Lane> lanes = new ArrayList<>();
  private final Queue<Parcel> arrived = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean asleep = new AtomicBoolean(true);
  private volatile boolean closed;
  private long sharedAt = System.nanoTime();

  /** The widest window. After a lone run it is 1, and grows with each other run that is claimed. */
  private int most = Pace.WIDEST;

  Intake(Transport transport, List<String> names, Outbox outbox, Runnable wake) {
    this.transport = transport;
    this.outbox = outbox;
    this.wake = wake;
    this.lone = new LoneLanes(transport, names, outbox, this::arrive, wake);
    for (String name : names) {
      List<Lane> queue = new ArrayList<>();
      for (int priority = BrokerNames.PRIORITIES - 1; priority >= 0; priority--) {
        Lane lane = new Lane(transport, name, priority, false, this::arrive, wake);
        lane.exists = priority == Priority.NORMAL.level();
        queue.add(lane);
      }
      queues.add(queue);
      lanes.addAll(queue);
    }
  }

  /**
   * Finds lone runs, and the lanes that senders have made. A worker makes only that of the default
   * priority.
   */
  void discover() {
    List<Lane> unknown = lanes.stream().filter(lane -> !lane.exists).toList();
    Map<String, Long> found = depthsWithLone(unknown);
    unknown.forEach(lane -> lane.exists = found.containsKey(lane.name));
  }

  /** The next that has arrived. After null, the next arrival wakes the worker. */
  @Nullable Parcel nextArrival() {
    Parcel parcel = arrived.poll();
    if (parcel == null) {
      asleep.set(true);
      parcel = arrived.poll();
    }
    if (parcel != null) {
      parcel.tap.took();
    }
    return parcel;
  }

  /**
   * Opens and resizes the windows.
   *
   * @param wanted how many runs the worker asks for now
   * @param capacity how many it would hold at once
   * @param ahead from its {@link Pace}
   */
  void tune(int wanted, int capacity, int ahead) {
    int widest = Math.min(most, capacity + ahead);
    boolean mayWiden = ahead >= 8 && most == Pace.WIDEST;
    for (Lane lane : lanes) {
      if (!lane.exists) {
        continue;
      }
      int window = lane.window();
      // What came by a broken subscription is the broker's again, and must not count as waiting.
      while (window == 0 && !lane.waiting.isEmpty() && !lane.waiting.element().delivery.isHeld()) {
        outbox.delete(lane.waiting.remove());
      }
      int unmet = wanted - lane.waiting.size();
      if (unmet > 0
          && lane.isFull()
          && !outbox.isBackedUp()
          && (window < widest || lane.waiting.isEmpty())) {
        // Doubling keeps down the number of subscriptions whose runs are still executing.
        lane.open(Math.min(widest, Math.max(unmet + ahead, 2 * window)));
      } else if (window > 0 && ((mayWiden && widest >= 2 * window) || window > 4 * widest)) {
        lane.open(widest);
      }
    }
  }

  /** The lane that has the queue's next run, or null if none has one yet. */
  @Nullable Lane next(int queue) {
    List<Lane> byPriority = queues.get(queue);
    for (int i = 0; i < byPriority.size(); i++) {
      if (!byPriority.get(i).waiting.isEmpty()) {
        for (Lane higher : byPriority.subList(0, i)) {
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
    for (Lane lane : lanes) {
      if (!lane.waiting.isEmpty()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Hands back the runs that a busy worker has left waiting. They go to the end of their lane, so
   * while the broker has more for the other workers, they stay and keep their place.
   */
  void share() {
    long now = System.nanoTime();
    if (now - sharedAt < SHARE_NANOS) {
      return;
    }
    sharedAt = now;
    for (Lane lane : lanes) {
      long waited = lane.waiting.isEmpty() ? 0 : now - lane.waiting.element().arrivedAt;
      if (waited >= KEEP_NANOS || (waited >= SHARE_NANOS && lane.ready() == 0)) {
        handBack(lane);
      }
    }
  }

  /** Stops receiving, and hands back all that waits. */
  void stop() {
    lanes.forEach(this::handBack);
    lone.handBack();
  }

  /** As {@link #stop}. Lone runs come in crowds, and each would hand back whole windows. */
  void stopForLoneRun() {
    stop();
    most = 1;
  }

  /** Notes the claim of a run that need not execute alone. */
  void claimedOrdinary() {
    most = Math.min(Pace.WIDEST, most + 1);
  }

  /** Whether no lane has a run, here or in the broker. */
  boolean isDrained() {
    return depthsWithLone(lanes).values().stream().allMatch(ready -> ready == 0)
        && arrived.isEmpty()
        && !hasWaiting();
  }

  /** Whether a lane has only just opened its window, so that runs may be on their way. */
  boolean expectsMore() {
    boolean expects = false;
    for (Lane lane : lanes) {
      expects |= lane.expectsMore();
    }
    return expects;
  }

  /** Waits a moment for one of those. Whatever wakes the worker ends the wait too. */
  void awaitArrival(long millis) {
    if (arrived.isEmpty()) {
      LockSupport.parkNanos(millis * MILLIS);
    }
  }

  /** Hands back all that it has. */
  void close() {
    stop();
    closed = true;
    for (Parcel parcel = nextArrival(); parcel != null; parcel = nextArrival()) {
      outbox.sendAfter(parcel, 0);
    }
  }

  private Map<String, Long> depthsWithLone(List<Lane> ordinary) {
    List<String> names = new ArrayList<>(lone.names());
    ordinary.forEach(lane -> names.add(lane.name));
    Map<String, Long> depths = transport.depth(names);
    lone.note(depths);
    return depths;
  }

  private void handBack(Lane lane) {
    lane.stop();
    lane.waiting.forEach(parcel -> outbox.sendAfter(parcel, 0));
    lane.waiting.clear();
  }

  private void arrive(Parcel parcel) {
    arrived.add(parcel);
    if (closed) {
      // No worker will come for it, and this thread may not call the transport.
      ForkJoinPool.commonPool()
          .execute(
              () -> {
                if (arrived.remove(parcel)) {
                  transport.release(List.of(parcel.delivery));
                }
              });
    } else if (asleep.getAndSet(false)) {
      wake.run();
    }
  }
}
