package dev.errand.rules;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.errand.CancelReason;
import dev.errand.RunState;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Holds a run back until its dependencies have succeeded.
 *
 * <p>A link from a dependency to a dependent stores the {@link Verdict} that the dependent has
 * counted. Propagation looks for the links whose verdict is out of date, so it can stop and resume
 * at any point, and a replay can undo a failure. For example, when A fails, its link to B goes from
 * OPEN to BROKEN and B is cancelled. When A is replayed, the link goes back to OPEN and B waits
 * again.
 */
final class Dependencies {
  private final Operation operation;

  Dependencies(Operation operation) {
    this.operation = operation;
  }

  /** Links a new run to its dependencies, and enqueues it, or cancels it if one has failed. */
  void start(RunRecord run, List<String> ids) {
    String cause = link(run, ids);
    if (cause == null) {
      operation.lifecycle.enqueue(run);
    } else {
      cancel(run, cause);
    }
  }

  /**
   * Unlinks an ended run from its dependencies, unless a replay could bring the run back. If the
   * run was replaced, its dependents now wait for its successor.
   */
  void ended(RunRecord run) {
    if (run.state != RunState.FAILED && !run.isRevivable()) {
      unlink(run);
    }
    if (run.dependentCount > 0
        && run.successor != null
        && run.reason.equals(CancelReason.REPLACED.name())) {
      forward(run, run.successor);
    }
  }

  /**
   * Makes a replaced run depend on its successor, so that its dependents get the successor's
   * verdict.
   */
  void forward(RunRecord run, String successor) {
    run.result = successor.getBytes(US_ASCII);
    link(run, List.of(successor));
  }

  void unlink(RunRecord run) {
    run.dependsOn.forEach(operation.storage.runs()::preload);
    for (String id : run.dependsOn) {
      RunRecord dependency = requireNonNull(operation.storage.runs().get(id));
      operation.storage.remove(Index.dependents(id), run.id);
      dependency.dependentCount--;
      operation.storage.runs().put(id, dependency);
      if (dependency.dependentCount == 0 && dependency.isPastRetention(operation.now)) {
        operation.propagation.push(dependency);
      }
    }
    run.dependsOn = List.of();
    run.unmet = 0;
    run.broken = 0;
  }

  /**
   * Gives the run's verdict to up to {@code max} dependents that are out of date, and returns how
   * many.
   */
  int updateDependents(RunRecord run, int max) {
    Verdict verdict = verdict(run);
    Index index = Index.dependents(run.id);
    int updated = 0;
    for (Verdict old : Verdict.values()) {
      int limit = old == verdict || run.dependentCount == 0 ? 0 : max - updated;
      for (Storage.Entry entry :
          operation.storage.range(index, new Storage.Entry(old.score, ""), old.score, limit)) {
        RunRecord dependent = operation.run(entry);
        operation.storage.add(index, verdict.score, dependent.id);
        count(dependent, old, -1);
        count(dependent, verdict, 1);
        operation.storage.runs().put(dependent.id, dependent);
        reconsider(dependent, cause(run));
        updated++;
      }
    }
    return updated;
  }

  /**
   * Links the run to its dependencies. If one has failed, was cancelled or is missing, returns the
   * id of the run that is the cause.
   */
  private @Nullable String link(RunRecord run, List<String> ids) {
    String cause = null;
    List<String> linked = new ArrayList<>();
    for (String id : ids) {
      RunRecord dependency = id.equals(run.id) ? null : operation.find(id);
      Verdict verdict = dependency == null ? Verdict.NEVER : verdict(dependency);
      count(run, verdict, 1);
      if (verdict == Verdict.BROKEN || verdict == Verdict.NEVER) {
        cause = dependency == null ? id : cause(dependency);
      }
      if (dependency != null) {
        dependency.dependentCount++;
        operation.storage.runs().put(id, dependency);
        operation.storage.add(Index.dependents(id), verdict.score, run.id);
        linked.add(id);
      }
    }
    run.dependsOn = List.copyOf(linked);
    return cause;
  }

  private void reconsider(RunRecord run, String cause) {
    if (run.isForwarding()) {
      operation.propagation.add(run);
    } else if (run.isPending() && (run.doomed || run.broken > 0)) {
      operation.indexer.unindex(run);
      cancel(run, cause);
      operation.notice(run);
    } else if (run.state == RunState.WAITING && run.unmet == 0) {
      operation.indexer.unindex(run);
      operation.lifecycle.enqueue(run);
    } else if (run.state == RunState.CANCELLED && (run.doomed || run.broken == 0)) {
      revive(run);
    }
  }

  /**
   * Reopens a run that was cancelled because of a dependency. If a dependency can never succeed, or
   * another run has taken the key, the run stays cancelled and its retention starts.
   */
  private void revive(RunRecord run) {
    RunRecord holder = run.key == null ? null : operation.keys.holder(run.task, run.key);
    run.doomed |= holder != null && !holder.id.equals(run.id);
    operation.indexer.unindex(run);
    if (run.doomed) {
      unlink(run);
      operation.lifecycle.retain(run);
      operation.propagation.add(run);
    } else {
      operation.lifecycle.reopen(run);
      operation.lifecycle.enqueue(run);
    }
  }

  private void cancel(RunRecord run, String cause) {
    run.result = cause.getBytes(US_ASCII);
    operation.lifecycle.cancel(run, CancelReason.DEPENDENCY);
  }

  private static String cause(RunRecord run) {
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

  /** A dependency's state, as its dependents see it. The scores are stored. */
  enum Verdict {
    /** The dependency has not ended. */
    OPEN(0),
    /** The dependency has succeeded. */
    MET(1),
    /** The dependency has ended without success, but a replay could change that. */
    BROKEN(2),
    /** The dependency can never succeed. */
    NEVER(3);

    final int score;

    Verdict(int score) {
      this.score = score;
    }
  }
}
