package dev.errand.rules;

import dev.errand.RunState;
import dev.errand.rules.GateRecord.WaitQueue;
import dev.errand.spi.Gate;
import dev.errand.spi.Gate.Kind;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Decides whether a run may pass its gates, and keeps each gate's counts of holders and waiters.
 */
final class Gates {
  private final Operation operation;

  Gates(Operation operation) {
    this.operation = operation;
  }

  /**
   * Adds the run to its gates' counts ({@code change} is 1) or removes it (-1), according to its
   * state.
   */
  void count(RunRecord run, int change) {
    for (Gate spec : run.gates) {
      switch (spec.kind()) {
        case TURN -> countTurn(run, spec, change);
        case SHARED, EXCLUSIVE -> countScope(run, spec, change);
        case SLOTS, RATE, BREAKER -> countRoom(run, spec, change);
        case DROP, DEBOUNCE -> {}
      }
    }
  }

  /**
   * The gate that a due run must wait at before it is queued, or null.
   *
   * @param from the gate that has just released the run, if any
   */
  @Nullable Gate firstWithoutRoom(RunRecord run, @Nullable Gate from) {
    for (Gate spec : run.gates) {
      if (spec.kind() == Kind.TURN && !run.hasTurn) {
        return spec;
      }
    }
    // A run that leaves one wait queue does not join the back of another whose gate has room.
    // Otherwise two gates could pass their waiters to each other for ever.
    boolean newcomer = from == null || from.kind() == Kind.TURN;
    for (Gate spec : run.gates) {
      if (isScope(spec) && !scopeAdmits(run, spec)) {
        return spec;
      }
      if (hasRoomCount(spec) && !spec.equals(from)) {
        GateRecord gate = touchAndUpdateSpec(spec);
        WaitQueue waitQueue = gate.waitQueueOf(run);
        if (spareRoom(gate, waitQueue) <= 0 || (newcomer && hasWaiters(gate, waitQueue))) {
          return spec;
        }
      }
    }
    return null;
  }

  /** The gate that keeps a queued run from being claimed now. */
  @Nullable Gate firstClosed(RunRecord run) {
    for (Gate spec : run.gates) {
      if (isScope(spec) && !scopeAdmits(run, spec)) {
        return spec;
      }
      if (hasRoomCount(spec)) {
        GateRecord gate = touchAndUpdateSpec(spec);
        WaitQueue waitQueue = gate.waitQueueOf(run);
        if (gate.room(operation.now) <= 0
            || (waitQueue.waiters > 0 && waitQueue.earliest < run.dueAt)) {
          return spec;
        }
      }
    }
    return null;
  }

  /** Records the start of an attempt. */
  void pass(RunRecord run) {
    for (Gate spec : run.gates) {
      if (hasRoomCount(spec)) {
        GateRecord gate = operation.gateScheduler.touch(spec);
        gate.waitQueueOf(run).since = operation.now;
        if (spec.kind() == Kind.RATE) {
          gate.takeToken(operation.now);
        }
      }
    }
  }

  /** Tells the run's breakers how an attempt went. */
  void recordAttempt(RunRecord run, boolean succeeded) {
    for (Gate spec : run.gates) {
      if (spec.kind() == Kind.BREAKER) {
        touchAndUpdateSpec(spec).recordAttempt(succeeded, operation.now);
      }
    }
  }

  /** Takes a token from each gate that drops calls, or from none if one of them has none. */
  boolean takeCallTokens(List<Gate> specs) {
    for (Gate spec : specs) {
      if (spec.kind() == Kind.DROP && touchAndUpdateSpec(spec).room(operation.now) <= 0) {
        return false;
      }
    }
    for (Gate spec : specs) {
      if (spec.kind() == Kind.DROP) {
        touchAndUpdateSpec(spec).takeToken(operation.now);
      }
    }
    return true;
  }

  /** The run of a burst that is still open at one of these debounce gates, or null. */
  @Nullable RunRecord debounced(List<Gate> specs) {
    for (Gate spec : specs) {
      if (spec.kind() == Kind.DEBOUNCE) {
        GateRecord gate = touchAndUpdateSpec(spec);
        RunRecord run = operation.now < gate.keepUntil ? operation.find(gate.run) : null;
        if (run != null
            && run.state == RunState.SCHEDULED
            && run.gates.stream().anyMatch(candidate -> candidate.name().equals(spec.name()))) {
          return run;
        }
      }
    }
    return null;
  }

  /** Makes this the run of its debounce gate's burst, and postpones its due time. */
  void debounce(RunRecord run, boolean continuesBurst) {
    for (Gate spec : run.gates) {
      if (spec.kind() == Kind.DEBOUNCE) {
        GateRecord gate = touchAndUpdateSpec(spec);
        gate.updatedAt = continuesBurst ? gate.updatedAt : operation.now;
        long quiet = Lifecycle.later(operation.now, spec.period());
        long due = spec.bound() == 0 ? quiet : Math.min(quiet, gate.updatedAt + spec.bound());
        run.dueAt = Math.max(run.dueAt, due);
        gate.run = run.id;
        gate.keepUntil = run.dueAt;
      }
    }
  }

  /** The gate's room, less the reservations that come before this wait queue's next run. */
  long spareRoom(GateRecord gate, WaitQueue waitQueue) {
    long room = gate.room(operation.now);
    for (WaitQueue other : gate.waitQueues) {
      if (other.equals(waitQueue)
          || (other.priority >= waitQueue.priority && !other.isStale(operation.now))) {
        room -= other.reserved;
      }
    }
    return room;
  }

  /**
   * Whether the run with this due time and id may start: no exclusive run holds the gate, and none
   * was due earlier.
   */
  boolean sharedAdmits(GateRecord gate, Storage.Entry run) {
    Storage.Entry barrier =
        gate.ordered == 0 ? null : operation.storage.first(Index.order(gate.spec.name()));
    return !gate.heldExclusively && (barrier == null || run.compareTo(barrier) <= 0);
  }

  /**
   * Whether the gate is a read-write lock, which shared runs hold together and exclusive runs
   * alone.
   */
  static boolean isScope(Gate spec) {
    return spec.kind() == Kind.SHARED || spec.kind() == Kind.EXCLUSIVE;
  }

  private static boolean hasRoomCount(Gate spec) {
    return spec.kind() == Kind.SLOTS || spec.kind() == Kind.RATE || spec.kind() == Kind.BREAKER;
  }

  private static boolean hasWaiters(GateRecord gate, WaitQueue waitQueue) {
    return gate.waitQueues.stream()
        .anyMatch(other -> other.waiters > 0 && other.priority >= waitQueue.priority);
  }

  private boolean scopeAdmits(RunRecord run, Gate spec) {
    GateRecord gate = operation.gateScheduler.touch(spec);
    return sharedAdmits(gate, new Storage.Entry(run.dueAt, run.id))
        && (spec.kind() == Kind.SHARED || gate.held == 0);
  }

  /** Touches the gate, and replaces its count, period and bound with this run's. */
  private GateRecord touchAndUpdateSpec(Gate spec) {
    GateRecord gate = operation.gateScheduler.touch(spec);
    gate.spec = spec;
    return gate;
  }

  private void countTurn(RunRecord run, Gate spec, int change) {
    GateRecord gate = touchAndUpdateSpec(spec);
    if (run.hasTurn) {
      gate.held += change;
    } else if (spec.equals(run.parkedAt)) {
      countOrdered(gate, run, run.sequence, change);
    }
  }

  private void countScope(RunRecord run, Gate spec, int change) {
    GateRecord gate = operation.gateScheduler.touch(spec);
    if (run.owner != 0) {
      gate.held += change;
      gate.heldExclusively = change > 0 && spec.kind() == Kind.EXCLUSIVE;
    }
    if (spec.kind() == Kind.SHARED) {
      countWaiter(gate, run, spec, change);
    } else if (run.state == RunState.QUEUED
        || (run.parkedAt != null && run.parkedAt.kind() != Kind.TURN)) {
      countOrdered(gate, run, run.dueAt, change);
    }
  }

  private void countRoom(RunRecord run, Gate spec, int change) {
    GateRecord gate = operation.gateScheduler.touch(spec);
    if (run.owner != 0) {
      gate.held += change;
    } else if (run.state == RunState.QUEUED) {
      WaitQueue waitQueue = gate.waitQueueOf(run);
      waitQueue.since = waitQueue.reserved == 0 ? operation.now : waitQueue.since;
      waitQueue.reserved += change;
    } else {
      countWaiter(gate, run, spec, change);
    }
  }

  private void countOrdered(GateRecord gate, RunRecord run, long score, int change) {
    gate.ordered += change;
    if (change > 0) {
      operation.storage.add(Index.order(gate.spec.name()), score, run.id);
    } else {
      operation.storage.remove(Index.order(gate.spec.name()), run.id);
    }
  }

  private void countWaiter(GateRecord gate, RunRecord run, Gate spec, int change) {
    if (!spec.equals(run.parkedAt)) {
      return;
    }
    WaitQueue waitQueue = gate.waitQueueOf(run);
    Index index = Index.waitQueue(spec.name(), waitQueue.name);
    if (change > 0) {
      String names = run.gates.stream().map(Gate::name).collect(Collectors.joining("\n"));
      waitQueue.gates = waitQueue.waiters == 0 || waitQueue.gates.equals(names) ? names : "";
      waitQueue.earliest =
          waitQueue.waiters == 0 ? run.dueAt : Math.min(waitQueue.earliest, run.dueAt);
      operation.storage.add(index, run.dueAt, run.id);
    } else {
      operation.storage.remove(index, run.id);
    }
    waitQueue.waiters += change;
  }
}
