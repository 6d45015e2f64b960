package dev.errand.rules;

import dev.errand.spi.Topic;
import org.jspecify.annotations.Nullable;

/** Passes a run's changes on to its dependents and children, a bounded number in each step. */
final class News {
  private final Step step;
  private int budget = 2 * Step.BUDGET;
  private @Nullable String queue;

  News(Step step) {
    this.step = step;
  }

  /** Notes that the run has changed, if another could care. */
  void add(RunRecord run) {
    if (run.pins > 0 || run.family != null) {
      push(run);
    }
  }

  void push(RunRecord run) {
    step.ledger.add(Index.NEWS, step.now, run.id);
    queue = run.queue;
  }

  boolean wasMade() {
    return queue != null;
  }

  void spread() {
    for (Ledger.Entry entry = step.ledger.first(Index.NEWS);
        entry != null;
        entry = step.ledger.first(Index.NEWS)) {
      if (budget <= 0) {
        step.hint(Topic.WORK, queue == null ? step.run(entry).queue : queue);
        return;
      }
      RunRecord run = step.run(entry);
      budget -= step.dependencies.tell(run, budget);
      budget -= step.families.disown(run, budget);
      if (budget > 0) {
        budget--;
        step.ledger.remove(Index.NEWS, run.id);
        if (run.pins == 0 && run.isPastRetention(step.now)) {
          step.placement.lift(run);
          step.lifecycle.delete(run);
        }
      }
    }
  }
}
