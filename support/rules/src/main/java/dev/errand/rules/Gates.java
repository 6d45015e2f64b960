package dev.errand.rules;

import dev.errand.RunState;
import dev.errand.rules.GateRecord.Line;
import dev.errand.spi.Gate;
import dev.errand.spi.Gate.Kind;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides whether a run may pass its gates, and counts what it has at each. */
final class Gates {
  private final Step step;

  Gates(Step step) {
    this.step = step;
  }

  /** Adds or takes away all that the run has at its gates in its present state. */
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

  /** The gate that a due run must wait at before it is queued. */
  @Nullable Gate firstWithoutRoom(RunRecord run, @Nullable Gate from) {
    for (Gate spec : run.gates) {
      if (spec.kind() == Kind.TURN && !run.hasTurn) {
        return spec;
      }
    }
    // A run that comes from a line does not join the back of another that has room, or two gates
    // could pass their waiters to each other for ever.
    boolean newcomer = from == null || from.kind() == Kind.TURN;
    for (Gate spec : run.gates) {
      if (isScope(spec) && !scopeAdmits(run, spec)) {
        return spec;
      }
      if (hasRoomCount(spec) && !spec.equals(from)) {
        GateRecord gate = visit(spec);
        Line line = gate.lineOf(run);
        if (spareRoom(gate, line) <= 0 || (newcomer && hasWaiters(gate, line))) {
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
        GateRecord gate = visit(spec);
        Line line = gate.lineOf(run);
        if (gate.room(step.now) <= 0 || (line.waiters > 0 && line.earliest < run.dueAt)) {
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
        GateRecord gate = step.pump.touch(spec);
        gate.lineOf(run).since = step.now;
        if (spec.kind() == Kind.RATE) {
          gate.takeToken(step.now);
        }
      }
    }
  }

  /** Tells the run's breakers how an attempt went. */
  void recordAttempt(RunRecord run, boolean succeeded) {
    for (Gate spec : run.gates) {
      if (spec.kind() == Kind.BREAKER) {
        visit(spec).recordAttempt(succeeded, step.now);
      }
    }
  }

  /** Takes a token from each gate that drops calls, or from none if one of them has none. */
  boolean takeCallTokens(List<Gate> specs) {
    for (Gate spec : specs) {
      if (spec.kind() == Kind.DROP && visit(spec).room(step.now) <= 0) {
        return false;
      }
    }
    for (Gate spec : specs) {
      if (spec.kind() == Kind.DROP) {
        visit(spec).takeToken(step.now);
      }
    }
    return true;
  }

  /** The run of a burst that is still going on at one of these gates. */
  @Nullable RunRecord debounced(List<Gate> specs) {
    for (Gate spec : specs) {
      if (spec.kind() == Kind.DEBOUNCE) {
        GateRecord gate = visit(spec);
        RunRecord run = step.now < gate.keepUntil ? step.find(gate.run) : null;
        if (run != null
            && run.state == RunState.SCHEDULED
            && run.gates.stream().anyMatch(its -> its.name().equals(spec.name()))) {
          return run;
        }
      }
    }
    return null;
  }

  /** Makes the run that of its gate's burst, and puts its due time off. */
  void debounce(RunRecord run, boolean burstGoesOn) {
    for (Gate spec : run.gates) {
      if (spec.kind() == Kind.DEBOUNCE) {
        GateRecord gate = visit(spec);
        gate.stamp = burstGoesOn ? gate.stamp : step.now;
        long quiet = Lifecycle.later(step.now, spec.period());
        long due = spec.bound() == 0 ? quiet : Math.min(quiet, gate.stamp + spec.bound());
        run.dueAt = Math.max(run.dueAt, due);
        gate.run = run.id;
        gate.keepUntil = run.dueAt;
      }
    }
  }

  /** The gate's room, less the offers that go before this line's next run. */
  long spareRoom(GateRecord gate, Line line) {
    long room = gate.room(step.now);
    for (Line other : gate.lines) {
      if (other.equals(line) || (other.priority >= line.priority && !other.isStale(step.now))) {
        room -= other.offers;
      }
    }
    return room;
  }

  /** Whether an attempt of a shared gate may start, for the run at this due time and id. */
  boolean sharedAdmits(GateRecord gate, Ledger.Entry run) {
    Ledger.Entry barrier =
        gate.ordered == 0 ? null : step.ledger.first(Index.order(gate.spec.name()));
    return !gate.sole && (barrier == null || run.compareTo(barrier) <= 0);
  }

  static boolean isScope(Gate spec) {
    return spec.kind() == Kind.SHARED || spec.kind() == Kind.EXCLUSIVE;
  }

  private static boolean hasRoomCount(Gate spec) {
    return spec.kind() == Kind.SLOTS || spec.kind() == Kind.RATE || spec.kind() == Kind.BREAKER;
  }

  private static boolean hasWaiters(GateRecord gate, Line line) {
    return gate.lines.stream()
        .anyMatch(other -> other.waiters > 0 && other.priority >= line.priority);
  }

  private boolean scopeAdmits(RunRecord run, Gate spec) {
    GateRecord gate = step.pump.touch(spec);
    return sharedAdmits(gate, new Ledger.Entry(run.dueAt, run.id))
        && (spec.kind() == Kind.SHARED || gate.held == 0);
  }

  /** The gate, judged from now on by the numbers of this run. */
  private GateRecord visit(Gate spec) {
    GateRecord gate = step.pump.touch(spec);
    gate.spec = spec;
    return gate;
  }

  private void countTurn(RunRecord run, Gate spec, int change) {
    GateRecord gate = visit(spec);
    if (run.hasTurn) {
      gate.held += change;
    } else if (spec.equals(run.parkedAt)) {
      countOrdered(gate, run, run.sequence, change);
    }
  }

  private void countScope(RunRecord run, Gate spec, int change) {
    GateRecord gate = step.pump.touch(spec);
    if (run.owner != 0) {
      gate.held += change;
      gate.sole = change > 0 && spec.kind() == Kind.EXCLUSIVE;
    }
    if (spec.kind() == Kind.SHARED) {
      countWaiter(gate, run, spec, change);
    } else if (run.state == RunState.QUEUED
        || (run.parkedAt != null && run.parkedAt.kind() != Kind.TURN)) {
      countOrdered(gate, run, run.dueAt, change);
    }
  }

  private void countRoom(RunRecord run, Gate spec, int change) {
    GateRecord gate = step.pump.touch(spec);
    if (run.owner != 0) {
      gate.held += change;
    } else if (run.state == RunState.QUEUED) {
      Line line = gate.lineOf(run);
      line.since = line.offers == 0 ? step.now : line.since;
      line.offers += change;
    } else {
      countWaiter(gate, run, spec, change);
    }
  }

  private void countOrdered(GateRecord gate, RunRecord run, long score, int change) {
    gate.ordered += change;
    if (change > 0) {
      step.ledger.add(Index.order(gate.spec.name()), score, run.id);
    } else {
      step.ledger.remove(Index.order(gate.spec.name()), run.id);
    }
  }

  private void countWaiter(GateRecord gate, RunRecord run, Gate spec, int change) {
    if (!spec.equals(run.parkedAt)) {
      return;
    }
    Line line = gate.lineOf(run);
    Index index = Index.line(spec.name(), line.name);
    if (change > 0) {
      String names = run.gates.stream().map(Gate::name).collect(Collectors.joining("\n"));
      line.gates = line.waiters == 0 || line.gates.equals(names) ? names : "";
      line.earliest = line.waiters == 0 ? run.dueAt : Math.min(line.earliest, run.dueAt);
      step.ledger.add(index, run.dueAt, run.id);
    } else {
      step.ledger.remove(index, run.id);
    }
    line.waiters += change;
  }
}
