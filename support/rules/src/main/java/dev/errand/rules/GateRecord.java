package dev.errand.rules;

import static dev.errand.rules.Constants.BREAKER_RETENTION;
import static dev.errand.rules.Constants.MAX_BUCKET_RETENTION;
import static dev.errand.rules.Constants.RESERVATION_TIMEOUT;
import static dev.errand.rules.Constants.UNLIMITED_ROOM;

import dev.errand.spi.Gate;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The stored state of a gate. The runs that wait at the gate are in indexes.
 *
 * <p>A run takes a gate only when it is claimed. So that a busy gate does not fill a lane with runs
 * that cannot start, no more runs are queued than the gate has room for. Each queued run reserves
 * room, and the rest stay in wait queues. For example, a gate with 3 slots, 1 running attempt and
 * 10 due runs has 2 runs queued and 8 waiting.
 */
public final class GateRecord {
  /**
   * The count, period and bound from the latest run to use the gate. A changed limit takes effect
   * this way.
   */
  Gate spec;

  /** How many attempts hold the gate, or how many runs have a turn. */
  int held;

  /** Whether an exclusive attempt holds the gate. */
  boolean heldExclusively;

  /** The size of the gate's {@link Index#order}. */
  int ordered;

  /**
   * For a token bucket, the tokens missing at {@link #updatedAt}, times the period. For a circuit
   * breaker, the failures in a row.
   */
  double level;

  /** When {@link #level} was set, or when a debounced burst began. */
  long updatedAt;

  /** The time after which a gate that no run needs can be forgotten. */
  long keepUntil;

  /** The time of the gate's entry in {@link Index#GATE_TIMERS}, or 0. */
  long timer;

  /** The id of the run that the calls of a debounced burst are merged into. */
  @Nullable String run;

  final List<WaitQueue> waitQueues = new ArrayList<>();

  GateRecord(Gate spec) {
    this.spec = spec;
  }

  /** Tells the storage which indexes a check of this gate is likely to read. */
  public void preloadWaiters(Storage storage) {
    if (ordered > 0) {
      storage.preload(Index.order(spec.name()));
    }
    for (WaitQueue waitQueue : waitQueues) {
      if (waitQueue.waiters > 0) {
        storage.preload(Index.waitQueue(spec.name(), waitQueue.name));
      }
    }
  }

  /** How many more attempts could start now. */
  long room(long now) {
    return switch (spec.kind()) {
      case RATE, DROP -> spec.bound() - (long) Math.ceil(missing(now) / spec.period());
      case BREAKER ->
          level < spec.count() ? UNLIMITED_ROOM : now < updatedAt + spec.period() ? 0 : 1 - held;
      default -> spec.count() - held;
    };
  }

  /** When the gate next gains room through the passing of time alone, or 0 if it will not. */
  long nextRoomAt(long now) {
    if (spec.kind() == Gate.Kind.RATE && missing(now) > 0) {
      double part = missing(now) - (Math.ceil(missing(now) / spec.period()) - 1) * spec.period();
      return now + Math.max(1, (long) Math.ceil(part / spec.count()));
    }
    boolean open = spec.kind() == Gate.Kind.BREAKER && level >= spec.count();
    return open && now < updatedAt + spec.period() ? updatedAt + spec.period() : 0;
  }

  void takeToken(long now) {
    level = missing(now) + spec.period();
    updatedAt = now;
    keepUntil =
        now + (long) Math.min(Math.ceil(level / spec.count()), (double) MAX_BUCKET_RETENTION);
  }

  void recordAttempt(boolean succeeded, long now) {
    level = succeeded ? 0 : level + 1;
    updatedAt = now;
    keepUntil = succeeded ? 0 : now + spec.period() + BREAKER_RETENTION;
  }

  /** The wait queue for the run's lane and priority, which is created if the gate has none. */
  WaitQueue waitQueueOf(RunRecord of) {
    String name = of.priority + of.lane() + '\n' + of.queue;
    for (WaitQueue waitQueue : waitQueues) {
      if (waitQueue.name.equals(name)) {
        return waitQueue;
      }
    }
    WaitQueue waitQueue = new WaitQueue(name, of.queue, of.priority);
    waitQueues.add(waitQueue);
    return waitQueue;
  }

  private double missing(long now) {
    return Math.max(0, level - (double) Math.max(0, now - updatedAt) * spec.count());
  }

  /** Counts the runs of one lane and one priority at a gate: those queued, and those waiting. */
  static final class WaitQueue {
    final String name;
    final String queue;
    final int priority;

    /** How many queued runs have room reserved. */
    int reserved;

    int waiters;

    /** When the first of the current reservations was made, or a run was last claimed. */
    long since;

    /** No waiter is due before this. */
    long earliest;

    /** The names of the gates that each waiter has, or empty if the waiters differ. */
    String gates = "";

    WaitQueue(String name, String queue, int priority) {
      this.name = name;
      this.queue = queue;
      this.priority = priority;
    }

    /**
     * Whether the queued runs have gone unclaimed for so long that other wait queues may use their
     * room.
     */
    boolean isStale(long now) {
      return reserved > 0 && now >= since + RESERVATION_TIMEOUT;
    }
  }
}
