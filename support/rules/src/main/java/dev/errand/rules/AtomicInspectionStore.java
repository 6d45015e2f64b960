package dev.errand.rules;

import dev.errand.admin.RunFilter;
import dev.errand.spi.InspectionStore;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Applies each request to a {@link InspectionStore} in a {@link Step} of its own. */
record AtomicInspectionStore(StepwiseStore store) implements InspectionStore {
  @Override
  public Slice list(RunFilter filter, @Nullable Position after, int limit) {
    return store.applyFully(step -> step.inspection().list(filter, after, limit));
  }

  @Override
  public Optional<Standing> standing(String id) {
    return store.applyFully(step -> step.inspection().standing(id));
  }
}
