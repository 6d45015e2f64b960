package dev.errand.rules;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.errand.CancelReason;
import dev.errand.RunState;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds a run back until its dependencies have succeeded. Each link remembers the verdict that the
 * dependent was last given, so a change can be passed on in any number of steps, and undone.
 */
final class Dependencies {
  private final Step step;

  Dependencies(Step step) {
    this.step = step;
  }

  /** Links a new run to its dependencies, and sends it on. */
  void start(RunRecord run, List<String> ids) {
    String culprit = link(run, ids);
    if (culprit == null) {
      step.lifecycle.enqueue(run);
    } else {
      cancel(run, culprit);
    }
  }

  /** Drops the links that a run's ending leaves no use for. Its dependents follow a replacement. */
  void ended(RunRecord run) {
    if (run.state != RunState.FAILED && !run.isRevivable()) {
      unlink(run);
    }
    if (run.pins > 0 && run.successor != null && run.reason.equals(CancelReason.REPLACED.name())) {
      forward(run, run.successor);
    }
  }

  /** Makes a run that was replaced stand for another to its own dependents. */
  void forward(RunRecord run, String successor) {
    run.result = successor.getBytes(US_ASCII);
    link(run, List.of(successor));
  }

  void unlink(RunRecord run) {
    run.dependsOn.forEach(step.ledger.runs()::expect);
    for (String id : run.dependsOn) {
      RunRecord dependency = requireNonNull(step.ledger.runs().get(id));
      step.ledger.remove(Index.dependents(id), run.id);
      dependency.pins--;
      step.ledger.runs().put(id, dependency);
      if (dependency.pins == 0 && dependency.isPastRetention(step.now)) {
        step.news.push(dependency);
      }
    }
    run.dependsOn = List.of();
    run.unmet = 0;
    run.broken = 0;
  }

  /** Gives the run's verdict to up to {@code most} dependents that have another. */
  int tell(RunRecord run, int most) {
    Verdict verdict = verdict(run);
    Index index = Index.dependents(run.id);
    int told = 0;
    for (Verdict old : Verdict.values()) {
      int limit = old == verdict || run.pins == 0 ? 0 : most - told;
      for (Ledger.Entry entry :
          step.ledger.range(index, new Ledger.Entry(old.score, ""), old.score, limit)) {
        RunRecord dependent = step.run(entry);
        step.ledger.add(index, verdict.score, dependent.id);
        count(dependent, old, -1);
        count(dependent, verdict, 1);
        step.ledger.runs().put(dependent.id, dependent);
        reconsider(dependent, culprit(run));
        told++;
      }
    }
    return told;
  }

  /** The id of a run at fault, if one of them will not succeed as things stand. */
  private @Nullable String link(RunRecord run, List<String> ids) {
    String culprit = null;
    List<String> linked = new ArrayList<>();
    for (String id : ids) {
      RunRecord dependency = id.equals(run.id) ? null : step.find(id);
      Verdict verdict = dependency == null ? Verdict.NEVER : verdict(dependency);
      count(run, verdict, 1);
      if (verdict == Verdict.BROKEN || verdict == Verdict.NEVER) {
        culprit = dependency == null ? id : culprit(dependency);
      }
      if (dependency != null) {
        dependency.pins++;
        step.ledger.runs().put(id, dependency);
        step.ledger.add(Index.dependents(id), verdict.score, run.id);
        linked.add(id);
      }
    }
    run.dependsOn = List.copyOf(linked);
    return culprit;
  }

  private void reconsider(RunRecord run, String culprit) {
    if (run.isForwarding()) {
      step.news.add(run);
    } else if (run.isPending() && (run.doomed || run.broken > 0)) {
      step.placement.lift(run);
      cancel(run, culprit);
      step.notice(run);
    } else if (run.state == RunState.WAITING && run.unmet == 0) {
      step.placement.lift(run);
      step.lifecycle.enqueue(run);
    } else if (run.state == RunState.CANCELLED && (run.doomed || run.broken == 0)) {
      revive(run);
    }
  }

  /** A run that cannot come back, also because its key has been taken, starts its retention. */
  private void revive(RunRecord run) {
    RunRecord holder = run.key == null ? null : step.keys.holder(run.task, run.key);
    run.doomed |= holder != null && !holder.id.equals(run.id);
    step.placement.lift(run);
    if (run.doomed) {
      unlink(run);
      step.lifecycle.retain(run);
      step.news.add(run);
    } else {
      step.lifecycle.reopen(run);
      step.lifecycle.enqueue(run);
    }
  }

  private void cancel(RunRecord run, String culprit) {
    run.result = culprit.getBytes(US_ASCII);
    step.lifecycle.cancel(run, CancelReason.DEPENDENCY);
  }

  private static String culprit(RunRecord run) {
    boolean passedOn = run.isForwarding() || run.reason.equals(CancelReason.DEPENDENCY.name());
    return passedOn ? new String(run.result, US_ASCII) : run.id;
  }

  private static void count(RunRecord run, Verdict verdict, int change) {
    run.unmet += verdict == Verdict.MET ? 0 : change;
    run.broken += verdict == Verdict.BROKEN ? change : 0;
    run.doomed |= verdict == Verdict.NEVER;
  }

  private static Verdict verdict(RunRecord run) {
    if (run.isForwarding() && !run.doomed) {
      return run.broken > 0 ? Verdict.BROKEN : run.unmet > 0 ? Verdict.OPEN : Verdict.MET;
    }
    return switch (run.state) {
      case SUCCEEDED -> Verdict.MET;
      case FAILED -> Verdict.BROKEN;
      case CANCELLED -> run.isRevivable() ? Verdict.BROKEN : Verdict.NEVER;
      default -> Verdict.OPEN;
    };
  }

  /** What a run is to its dependents. */
  enum Verdict {
    /** It has not ended. */
    OPEN(0),
    /** It has succeeded. */
    MET(1),
    /** It has not, but a replay could change that. */
    BROKEN(2),
    /** It never will. */
    NEVER(3);

    final int score;

    Verdict(int score) {
      this.score = score;
    }
  }
}
