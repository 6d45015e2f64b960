package dev.errand.rules;

import dev.errand.RunState;
import org.jspecify.annotations.Nullable;

/** Tracks which run holds each key, and keeps two attempts with the same key from overlapping. */
final class Keys {
  private final Operation operation;

  Keys(Operation operation) {
    this.operation = operation;
  }

  static void preload(Storage storage, String task, String key) {
    storage.keys().preload(name(task, key));
    storage.busyKeys().preload(name(task, key));
  }

  @Nullable RunRecord newest(String task, String key) {
    return operation.find(operation.storage.keys().get(name(task, key)));
  }

  /** The newest run with the key that has not ended. */
  @Nullable RunRecord open(String task, String key) {
    RunRecord newest = newest(task, key);
    if (newest != null && !newest.state.isEnded()) {
      return newest;
    }
    RunRecord older = operation.find(operation.storage.busyKeys().get(name(task, key)));
    return older != null && !older.state.isEnded() ? older : null;
  }

  /** The run that a call with the key would be a duplicate of. */
  @Nullable RunRecord holder(String task, String key) {
    RunRecord open = open(task, key);
    if (open != null) {
      return open;
    }
    RunRecord newest = newest(task, key);
    return newest != null && operation.now < newest.endedAt + newest.uniqueFor ? newest : null;
  }

  void take(RunRecord run) {
    if (run.key != null) {
      operation.storage.keys().put(name(run.task, run.key), run.id);
    }
  }

  void forget(RunRecord run) {
    if (run.key != null && run.id.equals(operation.storage.keys().get(name(run.task, run.key)))) {
      operation.storage.keys().remove(name(run.task, run.key));
    }
  }

  boolean isBusy(RunRecord run) {
    return run.key != null && operation.storage.busyKeys().get(name(run.task, run.key)) != null;
  }

  /** Makes later runs with the key wait for this run's attempt. */
  void markBusy(RunRecord run) {
    if (run.key != null) {
      operation.storage.busyKeys().put(name(run.task, run.key), run.id);
    }
  }

  /**
   * Called when an attempt ends. If the run was cancelled or replaced, releases the newer run that
   * waited for the attempt.
   */
  void free(RunRecord run) {
    if (run.key == null || (run.successor == null && !run.state.isEnded())) {
      return;
    }
    operation.storage.busyKeys().remove(name(run.task, run.key));
    RunRecord next = newest(run.task, run.key);
    if (next != null && next.state == RunState.WAITING) {
      operation.indexer.unindex(next);
      operation.lifecycle.enqueue(next);
    }
  }

  private static String name(String task, String key) {
    return task + '\n' + key;
  }
}
