package dev.errand.rules;

import dev.errand.spi.Topic;
import org.jspecify.annotations.Nullable;

/** Passes a run's changes on to its dependents and children, a bounded number in each operation. */
final class Propagation {
  private final Operation operation;
  private int budget = 2 * Operation.BUDGET;
  private @Nullable String queue;

  Propagation(Operation operation) {
    this.operation = operation;
  }

  /** Notes that the run has changed, if another could care. */
  void add(RunRecord run) {
    if (run.dependentCount > 0 || run.family != null) {
      push(run);
    }
  }

  void push(RunRecord run) {
    operation.storage.add(Index.PROPAGATION, operation.now, run.id);
    queue = run.queue;
  }

  boolean hasChanges() {
    return queue != null;
  }

  void propagate() {
    for (Storage.Entry entry = operation.storage.first(Index.PROPAGATION);
        entry != null;
        entry = operation.storage.first(Index.PROPAGATION)) {
      if (budget <= 0) {
        operation.hint(Topic.WORK, queue == null ? operation.run(entry).queue : queue);
        return;
      }
      RunRecord run = operation.run(entry);
      budget -= operation.dependencies.updateDependents(run, budget);
      budget -= operation.children.cleanUp(run, budget);
      if (budget > 0) {
        budget--;
        operation.storage.remove(Index.PROPAGATION, run.id);
        if (run.dependentCount == 0 && run.isPastRetention(operation.now)) {
          operation.indexer.unindex(run);
          operation.lifecycle.delete(run);
        }
      }
    }
  }
}
