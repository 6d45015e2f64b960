package dev.errand.core.internal.submit;

import dev.errand.Run;
import dev.errand.core.internal.engine.Engine;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.TaskStore;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Submits straight to the store, which has each run when it replies. */
record DirectSubmitPath(Engine engine) implements SubmitPath {
  @Override
  public Optional<TaskStore> view() {
    return Optional.empty();
  }

  @Override
  public List<Receipt> submit(List<NewRun> runs) {
    return engine.store.runs().submit(runs);
  }

  @Override
  public Set<String> submitted(List<String> ids) {
    return Set.of();
  }

  @Override
  public <R> Run<R> handle(NewRun run, Receipt receipt, Function<Receipt, Run<R>> handleFactory) {
    return handleFactory.apply(receipt);
  }
}
