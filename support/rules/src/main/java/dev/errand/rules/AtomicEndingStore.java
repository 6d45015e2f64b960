package dev.errand.rules;

import dev.errand.spi.EndingStore;
import java.util.List;

/** Applies each request to a {@link EndingStore} in a {@link Step} of its own. */
record AtomicEndingStore(StepwiseStore store) implements EndingStore {
  @Override
  public List<Batch> take(int runs, long period) {
    return store.applyFully(step -> step.endings().take(runs, period));
  }

  @Override
  public void remove(List<Batch> batches) {
    store.perform(step -> step.endings().remove(batches));
  }
}
