package dev.errand.rules;

import dev.errand.spi.Gate;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that is stored of a gate, but for the runs that wait at it.
 *
 * <p>A run takes a gate only when it is claimed. So that a busy gate does not fill a lane with runs
 * that cannot start, no more are queued than the gate has room for. Each of those is an offer; the
 * rest wait in lines.
 */
public final class GateRecord {
  static final long UNBOUNDED = 1L << 40;
  private static final long BREAKER_RETENTION = 86_400_000;

  /** The numbers of the last run that came to the gate. */
  Gate spec;

  /** The attempts that hold it, or the runs that have a turn. */
  int held;

  /** Whether its holder is exclusive. */
  boolean heldExclusively;

  /** The size of its {@link Index#order}. */
  int ordered;

  /** The tokens that were missing from the bucket, times the period; or the failures in a row. */
  double level;

  /** When {@link #level} was set, or when a debounced burst began. */
  long updatedAt;

  /** The time after which a gate that no run needs can be forgotten. */
  long keepUntil;

  /** The time of its entry in {@link Index#GATE_TIMERS}, or 0. */
  long timer;

  /** The run of a debounced burst. */
  @Nullable String run;

  final List<WaitQueue> waitQueues = new ArrayList<>();

  GateRecord(Gate spec) {
    this.spec = spec;
  }

  /** Tells a storage which indexes a look at this gate is likely to read. */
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
          level < spec.count() ? UNBOUNDED : now < updatedAt + spec.period() ? 0 : 1 - held;
      default -> spec.count() - held;
    };
  }

  /** When time alone next gives it more room, or 0 if it will not. */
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
    keepUntil = now + (long) Math.min(Math.ceil(level / spec.count()), (double) UNBOUNDED * 32);
  }

  void recordAttempt(boolean succeeded, long now) {
    level = succeeded ? 0 : level + 1;
    updatedAt = now;
    keepUntil = succeeded ? 0 : now + spec.period() + BREAKER_RETENTION;
  }

  /** The line that the run belongs in. */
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

  /** The runs at a gate that have one lane and one priority. */
  static final class WaitQueue {
    /** An offer that nobody claims for this long no longer keeps room from the other lines. */
    static final long RESERVATION_TIMEOUT = 250;

    final String name;
    final String queue;
    final int priority;
    int reserved;
    int waiters;

    /** When it got its first offer, or last had one claimed. */
    long since;

    /** No waiter is due before this. */
    long earliest;

    /** The gates of its waiters, or empty if those differ. */
    String gates = "";

    WaitQueue(String name, String queue, int priority) {
      this.name = name;
      this.queue = queue;
      this.priority = priority;
    }

    boolean isStale(long now) {
      return reserved > 0 && now >= since + RESERVATION_TIMEOUT;
    }
  }
}
