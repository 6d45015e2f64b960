package dev.errand.rules;

import dev.errand.spi.Change;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.Receipt;
import dev.errand.spi.RunStore;
import dev.errand.spi.StoredRun;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Applies each request to a {@link RunStore} in an {@link Operation} of its own. */
record AtomicRunStore(RulesStore store) implements RunStore {
  @Override
  public List<Receipt> submit(List<NewRun> runs) {
    return store.submit(runs);
  }

  @Override
  public List<StoredRun> read(List<String> ids, Detail detail) {
    return store.applyToRuns(ids, operation -> operation.runs().read(ids, detail));
  }

  @Override
  public Portion<StoredRun> readSome(List<String> ids, Set<Part> parts) {
    return store.applyToRuns(ids, operation -> operation.runs().readSome(ids, parts));
  }

  @Override
  public Optional<String> find(String task, String key) {
    return store.applyAndPropagate(operation -> operation.runs().find(task, key));
  }

  @Override
  public Change cancel(String id) {
    return store.applyAndPropagate(operation -> operation.runs().cancel(id));
  }
}
