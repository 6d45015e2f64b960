package dev.errand.jdbc.internal;

import dev.errand.Subscription;
import dev.errand.rules.Operation;
import dev.errand.rules.RulesStore;
import dev.errand.spi.HintListener;
import dev.errand.spi.Topic;
import dev.errand.spi.TransactionStore;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.sql.Connection;
import java.util.function.Function;

/** A store that reads through the application's connection. See {@link TransactionStore#view}. */
final class TransactionView extends RulesStore {
  private final OperationRunner operations;
  private final Connection transaction;

  TransactionView(OperationRunner operations, Connection transaction) {
    this.operations = operations;
    this.transaction = transaction;
  }

  @Override
  protected <T> T apply(Function<Operation, T> rule) {
    return operations.preview(transaction, rule);
  }

  @Override
  public long now() {
    return operations.transactor.runOnCallersConnection(transaction, operations::now);
  }

  @Override
  public WorkerSession session(WorkerSpec spec) {
    throw new UnsupportedOperationException("A view only reads.");
  }

  @Override
  public Subscription subscribe(Topic topic, HintListener listener) {
    throw new UnsupportedOperationException("A view only reads.");
  }

  /** The connection is the application's. */
  @Override
  public void close() {}
}
