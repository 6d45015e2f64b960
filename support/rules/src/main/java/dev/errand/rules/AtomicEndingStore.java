package dev.errand.rules;

import dev.errand.spi.EndingStore;
import java.util.List;

/** Applies each request to an {@link EndingStore} in a {@link Operation} of its own. */
record AtomicEndingStore(RulesStore store) implements EndingStore {
  @Override
  public List<Batch> take(int runs, long period) {
    return store.applyAndPropagate(operation -> operation.endings().take(runs, period));
  }

  @Override
  public void remove(List<Batch> batches) {
    store.perform(operation -> operation.endings().remove(batches));
  }
}
