package dev.errand.rules;

import static java.util.Objects.requireNonNull;

import dev.errand.RunState;
import dev.errand.rules.GateRecord.Line;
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

/** Lets waiting runs go from the gates that a step has touched, and then stores those gates. */
final class GatePump {
  private final Step step;
  private final Map<String, GateRecord> loaded = new LinkedHashMap<>();
  private final Set<GateRecord> touched = new LinkedHashSet<>();
  private final Set<GateRecord> unfinished = new HashSet<>();
  private int budget = 4 * Step.BUDGET;

  GatePump(Step step) {
    this.step = step;
  }

  /** The gate, which the next {@link #pump} looks at. */
  GateRecord touch(Gate spec) {
    GateRecord gate = loaded.get(spec.name());
    if (gate == null) {
      GateRecord stored = step.ledger.gates().get(spec.name());
      gate = stored == null ? new GateRecord(spec) : stored;
      loaded.put(spec.name(), gate);
    }
    touched.add(gate);
    return gate;
  }

  /** Touches the gates whose timer is due. */
  void wake() {
    List<Ledger.Entry> timers = step.ledger.upTo(Index.GATE_TIMERS, step.now, Step.BUDGET);
    timers.forEach(timer -> step.ledger.gates().expect(timer.member()));
    for (Ledger.Entry timer : timers) {
      touch(requireNonNull(step.ledger.gates().get(timer.member())).spec);
    }
  }

  void pump() {
    while (!touched.isEmpty()) {
      GateRecord gate = touched.iterator().next();
      if (gate.spec.kind() == Kind.TURN) {
        giveTurns(gate);
      } else if (Gates.isScope(gate.spec)) {
        openScope(gate);
      } else {
        makeOffers(gate);
      }
      touched.remove(gate);
    }
  }

  void save() {
    for (GateRecord gate : loaded.values()) {
      String name = gate.spec.name();
      gate.lines.removeIf(line -> line.offers == 0 && line.waiters == 0);
      boolean unused = gate.held == 0 && gate.ordered == 0 && gate.lines.isEmpty();
      long timer = unused ? (gate.keepUntil > step.now ? gate.keepUntil : 0) : nextLook(gate);
      if (timer == 0 && gate.timer != 0) {
        step.ledger.remove(Index.GATE_TIMERS, name);
      } else if (timer != gate.timer) {
        step.ledger.add(Index.GATE_TIMERS, timer, name);
        if (gate.timer == 0 || timer < gate.timer) {
          gate.lines.forEach(line -> step.hint(Topic.WORK, line.queue));
        }
      }
      gate.timer = timer;
      if (unused && timer == 0) {
        step.ledger.gates().remove(name);
      } else {
        step.ledger.gates().put(name, gate);
      }
    }
    loaded.clear();
  }

  private long nextLook(GateRecord gate) {
    if (unfinished.contains(gate)) {
      return step.now;
    }
    if (gate.lines.stream().noneMatch(line -> line.waiters > 0)) {
      return 0;
    }
    long time = gate.nextRoomAt(step.now);
    for (Line line : gate.lines) {
      if (gate.lines.size() > 1 && line.offers > 0 && !line.isStale(step.now)) {
        long stale = line.since + Line.PATIENCE;
        time = time == 0 ? stale : Math.min(time, stale);
      }
    }
    return time;
  }

  private boolean spend(GateRecord gate) {
    if (budget == 0) {
      unfinished.add(gate);
      return false;
    }
    budget--;
    return true;
  }

  private void giveTurns(GateRecord gate) {
    while (gate.ordered > 0 && gate.held < gate.spec.count() && spend(gate)) {
      RunRecord run = step.run(requireNonNull(step.ledger.first(Index.order(gate.spec.name()))));
      Gate from = run.parkedAt;
      step.placement.lift(run);
      run.hasTurn = true;
      step.lifecycle.admit(run, from);
    }
  }

  private void openScope(GateRecord gate) {
    if (gate.held == 0 && gate.ordered > 0) {
      RunRecord run = step.run(requireNonNull(step.ledger.first(Index.order(gate.spec.name()))));
      if (run.parkedAt != null && run.parkedAt.name().equals(gate.spec.name()) && spend(gate)) {
        release(run);
      }
    }
    for (Line line : List.copyOf(gate.lines)) {
      while (line.waiters > 0 && step.gates.sharedAdmits(gate, head(gate, line)) && spend(gate)) {
        release(step.run(head(gate, line)));
      }
    }
  }

  private void makeOffers(GateRecord gate) {
    Set<Line> blocked = new HashSet<>();
    for (Line line = bestLine(gate, blocked);
        line != null && spend(gate);
        line = bestLine(gate, blocked)) {
      RunRecord run = step.run(head(gate, line));
      line.earliest = run.dueAt;
      release(run);
      // Another gate stopped it, and would stop the rest of a line that has the same gates. They
      // stay here: this gate is touched again when that run moves.
      if (run.state == RunState.WAITING && !line.gates.isEmpty()) {
        blocked.add(line);
      }
    }
  }

  private @Nullable Line bestLine(GateRecord gate, Set<Line> blocked) {
    Line best = null;
    for (Line line : gate.lines) {
      if (line.waiters == 0 || blocked.contains(line) || step.gates.spareRoom(gate, line) <= 0) {
        continue;
      }
      if (best == null
          || line.priority > best.priority
          || (line.priority == best.priority && head(gate, line).compareTo(head(gate, best)) < 0)) {
        best = line;
      }
    }
    return best;
  }

  private Ledger.Entry head(GateRecord gate, Line line) {
    return requireNonNull(step.ledger.first(Index.line(gate.spec.name(), line.name)));
  }

  private void release(RunRecord run) {
    Gate from = run.parkedAt;
    step.placement.lift(run);
    step.lifecycle.admit(run, from);
  }
}
