package dev.errand.rules;

import static dev.errand.rules.Constants.PROPAGATION_BUDGET;

import dev.errand.spi.Topic;
import org.jspecify.annotations.Nullable;

/**
 * Passes a run's ending, replay or deletion on to its dependents and children. One operation
 * updates a bounded number of them. The run stays in {@link Index#PROPAGATION} until all are up to
 * date, so any later operation can carry on.
 */
final class Propagation {
  private final Operation operation;
  private int budget = PROPAGATION_BUDGET;

  /**
   * The queue of the last run that this operation added, whose workers are woken if work is left.
   */
  private @Nullable String queue;

  Propagation(Operation operation) {
    this.operation = operation;
  }

  /** Records that the run has changed, if it has dependents or children. */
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
