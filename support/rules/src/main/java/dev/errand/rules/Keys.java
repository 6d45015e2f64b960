package dev.errand.rules;

import dev.errand.RunState;
import org.jspecify.annotations.Nullable;

/** Knows which run holds a key, and keeps two attempts with one key from overlapping. */
final class Keys {
  private final Step step;

  Keys(Step step) {
    this.step = step;
  }

  static void expect(Ledger ledger, String task, String key) {
    ledger.keys().expect(name(task, key));
    ledger.busyKeys().expect(name(task, key));
  }

  @Nullable RunRecord newest(String task, String key) {
    return step.find(step.ledger.keys().get(name(task, key)));
  }

  /** The newest run with the key that has not ended. */
  @Nullable RunRecord open(String task, String key) {
    RunRecord newest = newest(task, key);
    if (newest != null && !newest.state.isEnded()) {
      return newest;
    }
    RunRecord older = step.find(step.ledger.busyKeys().get(name(task, key)));
    return older != null && !older.state.isEnded() ? older : null;
  }

  /** The run that a call with the key would be a duplicate of. */
  @Nullable RunRecord holder(String task, String key) {
    RunRecord open = open(task, key);
    if (open != null) {
      return open;
    }
    RunRecord newest = newest(task, key);
    return newest != null && step.now < newest.endedAt + newest.uniqueFor ? newest : null;
  }

  void take(RunRecord run) {
    if (run.key != null) {
      step.ledger.keys().put(name(run.task, run.key), run.id);
    }
  }

  void forget(RunRecord run) {
    if (run.key != null && run.id.equals(step.ledger.keys().get(name(run.task, run.key)))) {
      step.ledger.keys().remove(name(run.task, run.key));
    }
  }

  boolean isBusy(RunRecord run) {
    return run.key != null && step.ledger.busyKeys().get(name(run.task, run.key)) != null;
  }

  /** Makes later runs with the key wait for this run's attempt. */
  void markBusy(RunRecord run) {
    if (run.key != null) {
      step.ledger.busyKeys().put(name(run.task, run.key), run.id);
    }
  }

  /** Lets the run go that waited for this run's attempt. */
  void free(RunRecord run) {
    if (run.key == null || (run.successor == null && !run.state.isEnded())) {
      return;
    }
    step.ledger.busyKeys().remove(name(run.task, run.key));
    RunRecord next = newest(run.task, run.key);
    if (next != null && next.state == RunState.WAITING) {
      step.placement.lift(next);
      step.lifecycle.enqueue(next);
    }
  }

  private static String name(String task, String key) {
    return task + '\n' + key;
  }
}
