package dev.errand.rules;

import dev.errand.admin.RunFilter;
import dev.errand.spi.InspectionStore;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Applies each request to an {@link InspectionStore} in a {@link Operation} of its own. */
record AtomicInspectionStore(RulesStore store) implements InspectionStore {
  @Override
  public Slice list(RunFilter filter, @Nullable Position after, int limit) {
    return store.applyAndPropagate(operation -> operation.inspection().list(filter, after, limit));
  }

  @Override
  public Optional<Standing> standing(String id) {
    return store.applyAndPropagate(operation -> operation.inspection().standing(id));
  }
}
