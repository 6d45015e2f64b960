package dev.errand.core.internal.submit;

import dev.errand.Run;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.RunStore;
import dev.errand.spi.TaskStore;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** How calls reach the store: at once, or with an application's transaction. */
interface SubmitPath {
  /**
   * The store to check calls against, where reading from the client's own could block the caller.
   */
  Optional<TaskStore> view();

  /** See {@link RunStore#submit}. */
  List<Receipt> submit(List<NewRun> runs);

  /**
   * Returns the ids among these that were submitted on this path and that other clients cannot see
   * yet.
   */
  Set<String> submitted(List<String> ids);

  /**
   * Creates the handle of a call.
   *
   * @param handleFactory creates a handle from a final receipt
   */
  <R> Run<R> handle(NewRun run, Receipt receipt, Function<Receipt, Run<R>> handleFactory);
}
