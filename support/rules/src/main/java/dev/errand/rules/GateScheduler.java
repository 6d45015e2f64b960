package dev.errand.rules;

import static dev.errand.rules.Constants.BUDGET;
import static dev.errand.rules.Constants.GATE_BUDGET;
import static dev.errand.rules.Constants.RESERVATION_TIMEOUT;
import static java.util.Objects.requireNonNull;

import dev.errand.RunState;
import dev.errand.rules.GateRecord.WaitQueue;
import dev.errand.spi.Gate;
import dev.errand.spi.Gate.Kind;
import dev.errand.spi.Topic;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Releases waiting runs from the gates that an operation has touched, and then stores those gates.
 *
 * <p>Releasing a run touches its other gates, so the work goes on until no gate is marked or the
 * budget is spent. A gate that still has work then gets a timer that is due at once.
 */
final class GateScheduler {
  private final Operation operation;
  private final Map<String, GateRecord> loaded = new LinkedHashMap<>();
  private final Set<GateRecord> touched = new LinkedHashSet<>();
  private final Set<GateRecord> unfinished = new HashSet<>();
  private int budget = GATE_BUDGET;

  GateScheduler(Operation operation) {
    this.operation = operation;
  }

  /** Loads a gate, and marks it for the next {@link #releaseWaiters}. */
  GateRecord touch(Gate spec) {
    GateRecord gate = loaded.get(spec.name());
    if (gate == null) {
      GateRecord stored = operation.storage.gates().get(spec.name());
      gate = stored == null ? new GateRecord(spec) : stored;
      loaded.put(spec.name(), gate);
    }
    touched.add(gate);
    return gate;
  }

  /** Touches the gates whose timer is due. */
  void touchDue() {
    List<Storage.Entry> timers = operation.storage.upTo(Index.GATE_TIMERS, operation.now, BUDGET);
    timers.forEach(timer -> operation.storage.gates().preload(timer.member()));
    for (Storage.Entry timer : timers) {
      touch(requireNonNull(operation.storage.gates().get(timer.member())).spec);
    }
  }

  void releaseWaiters() {
    while (!touched.isEmpty()) {
      GateRecord gate = touched.iterator().next();
      if (gate.spec.kind() == Kind.TURN) {
        grantTurns(gate);
      } else if (Gates.isScope(gate.spec)) {
        openScope(gate);
      } else {
        reserveRoom(gate);
      }
      touched.remove(gate);
    }
  }

  void save() {
    for (GateRecord gate : loaded.values()) {
      String name = gate.spec.name();
      gate.waitQueues.removeIf(waitQueue -> waitQueue.reserved == 0 && waitQueue.waiters == 0);
      boolean unused = gate.held == 0 && gate.ordered == 0 && gate.waitQueues.isEmpty();
      long timer =
          unused ? (gate.keepUntil > operation.now ? gate.keepUntil : 0) : nextCheckAt(gate);
      if (timer == 0 && gate.timer != 0) {
        operation.storage.remove(Index.GATE_TIMERS, name);
      } else if (timer != gate.timer) {
        operation.storage.add(Index.GATE_TIMERS, timer, name);
        if (gate.timer == 0 || timer < gate.timer) {
          gate.waitQueues.forEach(waitQueue -> operation.hint(Topic.WORK, waitQueue.queue));
        }
      }
      gate.timer = timer;
      if (unused && timer == 0) {
        operation.storage.gates().remove(name);
      } else {
        operation.storage.gates().put(name, gate);
      }
    }
    loaded.clear();
  }

  /** When the passing of time alone could release a waiter of the gate, or 0 if it cannot. */
  private long nextCheckAt(GateRecord gate) {
    if (unfinished.contains(gate)) {
      return operation.now;
    }
    if (gate.waitQueues.stream().noneMatch(waitQueue -> waitQueue.waiters > 0)) {
      return 0;
    }
    long time = gate.nextRoomAt(operation.now);
    for (WaitQueue waitQueue : gate.waitQueues) {
      if (gate.waitQueues.size() > 1
          && waitQueue.reserved > 0
          && !waitQueue.isStale(operation.now)) {
        long stale = waitQueue.since + RESERVATION_TIMEOUT;
        time = time == 0 ? stale : Math.min(time, stale);
      }
    }
    return time;
  }

  private boolean spendBudget(GateRecord gate) {
    if (budget == 0) {
      unfinished.add(gate);
      return false;
    }
    budget--;
    return true;
  }

  private void grantTurns(GateRecord gate) {
    while (gate.ordered > 0 && gate.held < gate.spec.count() && spendBudget(gate)) {
      RunRecord run =
          operation.run(requireNonNull(operation.storage.first(Index.order(gate.spec.name()))));
      Gate from = run.parkedAt;
      operation.indexer.unindex(run);
      run.hasTurn = true;
      operation.lifecycle.admit(run, from);
    }
  }

  private void openScope(GateRecord gate) {
    if (gate.held == 0 && gate.ordered > 0) {
      RunRecord run =
          operation.run(requireNonNull(operation.storage.first(Index.order(gate.spec.name()))));
      if (run.parkedAt != null
          && run.parkedAt.name().equals(gate.spec.name())
          && spendBudget(gate)) {
        release(run);
      }
    }
    for (WaitQueue waitQueue : List.copyOf(gate.waitQueues)) {
      while (waitQueue.waiters > 0
          && operation.gates.sharedAdmits(gate, head(gate, waitQueue))
          && spendBudget(gate)) {
        release(operation.run(head(gate, waitQueue)));
      }
    }
  }

  private void reserveRoom(GateRecord gate) {
    Set<WaitQueue> blocked = new HashSet<>();
    for (WaitQueue waitQueue = bestWaitQueue(gate, blocked);
        waitQueue != null && spendBudget(gate);
        waitQueue = bestWaitQueue(gate, blocked)) {
      RunRecord run = operation.run(head(gate, waitQueue));
      waitQueue.earliest = run.dueAt;
      release(run);
      // Another gate stopped the run, and would stop the rest of a wait queue whose runs all have
      // the same gates. Those runs stay here: this gate is touched again when the stopped run
      // moves.
      if (run.state == RunState.WAITING && !waitQueue.gates.isEmpty()) {
        blocked.add(waitQueue);
      }
    }
  }

  private @Nullable WaitQueue bestWaitQueue(GateRecord gate, Set<WaitQueue> blocked) {
    WaitQueue best = null;
    for (WaitQueue waitQueue : gate.waitQueues) {
      if (waitQueue.waiters == 0
          || blocked.contains(waitQueue)
          || operation.gates.spareRoom(gate, waitQueue) <= 0) {
        continue;
      }
      if (best == null
          || waitQueue.priority > best.priority
          || (waitQueue.priority == best.priority
              && head(gate, waitQueue).compareTo(head(gate, best)) < 0)) {
        best = waitQueue;
      }
    }
    return best;
  }

  private Storage.Entry head(GateRecord gate, WaitQueue waitQueue) {
    return requireNonNull(
        operation.storage.first(Index.waitQueue(gate.spec.name(), waitQueue.name)));
  }

  private void release(RunRecord run) {
    Gate from = run.parkedAt;
    operation.indexer.unindex(run);
    operation.lifecycle.admit(run, from);
  }
}
