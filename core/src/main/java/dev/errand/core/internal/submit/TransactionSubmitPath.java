package dev.errand.core.internal.submit;

import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.Disposition;
import dev.errand.ErrandException;
import dev.errand.Run;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.run.ProvisionalRun;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.TaskStore;
import dev.errand.spi.TransactionStore;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/** Submits inside the application's transaction. The store has the runs once that commits. */
final class TransactionSubmitPath implements SubmitPath {
  private final Connection transaction;
  private final TransactionStore store;

  TransactionSubmitPath(Engine engine, Connection transaction) {
    this.transaction = requireNonNull(transaction, "transaction");
    this.store =
        engine
            .store
            .transactions()
            .orElseThrow(
                () ->
                    new ErrandException(
                        "Submitting inside a transaction needs the state in a SQL database. Use a jdbc: URL, or give a plain transport a jdbc: store. In a test, jdbc:h2:mem:name will do."));
    if (isAutoCommit(transaction)) {
      throw new IllegalArgumentException(
          "The connection is in auto-commit mode, so it has no transaction to submit in. Call setAutoCommit(false), or submit without the connection.");
    }
  }

  private static boolean isAutoCommit(Connection connection) {
    try {
      return connection.getAutoCommit();
    } catch (SQLException e) {
      throw new BackendException("The transaction's connection cannot be used.", e);
    }
  }

  @Override
  public Optional<TaskStore> view() {
    return store.view(transaction);
  }

  @Override
  public List<Receipt> submit(List<NewRun> runs) {
    return store.submit(transaction, runs);
  }

  @Override
  public Set<String> submitted(List<String> ids) {
    return store.submitted(transaction, ids);
  }

  @Override
  public <R> Run<R> handle(NewRun run, Receipt receipt, Function<Receipt, Run<R>> handleFactory) {
    return receipt.disposition() == Disposition.STRUCK
        ? handleFactory.apply(receipt)
        : new ProvisionalRun<>(store, run.id(), receipt, handleFactory);
  }
}
