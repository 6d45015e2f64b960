package dev.errand.jdbc.internal;

import dev.errand.Subscription;
import dev.errand.internal.SubmitBatcher;
import dev.errand.rules.Operation;
import dev.errand.rules.RulesStore;
import dev.errand.spi.HintListener;
import dev.errand.spi.NewRun;
import dev.errand.spi.Receipt;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import dev.errand.spi.TransactionStore;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerSpec;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** One client's view of a namespace in a database. */
public final class SqlStore extends RulesStore {
  private static final int MAX_CALLS = 1000;
  private static final long MAX_BYTES = 8 << 20;

  private final OperationRunner operations;

  /**
   * Batched separately from the other calls, so that plain runs never wait for the namespace's
   * lock.
   */
  private final SubmitBatcher plainSubmits = new SubmitBatcher(SqlStore::size, this::submitPlain);

  private final SubmitBatcher otherSubmits = new SubmitBatcher(SqlStore::size, this::submitRelated);

  private SqlStore(OperationRunner operations) {
    this.operations = operations;
  }

  /** Connects, and checks or migrates the schema. */
  public static TaskStore open(Connections connections, boolean migrate, StoreSettings settings) {
    return new SqlStore(new OperationRunner(Transactor.open(connections, migrate), settings));
  }

  @Override
  public WorkerSession session(WorkerSpec spec) {
    return new SqlSession(operations, spec);
  }

  @Override
  public Optional<TransactionStore> transactions() {
    return Optional.of(new Inbox(operations));
  }

  @Override
  public long now() {
    return operations
        .settings
        .clock()
        .map(InstantSource::millis)
        .orElseGet(() -> operations.transactor.run(Transactor.Kind.AUTO_COMMIT, operations::now));
  }

  @Override
  public Subscription subscribe(Topic topic, HintListener listener) {
    Subscription subscription = operations.subscribers.add(topic, listener);
    try {
      operations.channel.listen();
      return subscription;
    } catch (RuntimeException e) {
      subscription.close();
      throw e;
    }
  }

  @Override
  public void close() {
    operations.subscribers.clear();
    operations.channel.close();
    operations.transactor.close();
  }

  @Override
  protected <T> T apply(Function<Operation, T> rule) {
    return operations.apply(Access.READ, (operation, storage) -> rule.apply(operation));
  }

  @Override
  protected <T> T applyToRuns(List<String> ids, Function<Operation, T> rule) {
    return operations.applyToRuns(Access.READ, ids, (operation, storage) -> rule.apply(operation));
  }

  @Override
  protected List<Receipt> submit(List<NewRun> calls) {
    List<Receipt> receipts = new ArrayList<>(calls.size());
    for (int end = 0; receipts.size() == end && end < calls.size(); ) {
      int start = end;
      for (long bytes = 0;
          end < calls.size() && end - start < MAX_CALLS && bytes < MAX_BYTES;
          end++) {
        bytes += calls.get(end).payload().length;
      }
      List<NewRun> batch = calls.subList(start, end);
      boolean plain = batch.stream().allMatch(SqlStore::isPlain);
      receipts.addAll((plain ? plainSubmits : otherSubmits).submit(batch));
    }
    return receipts;
  }

  /** Stores the plain calls of several callers, in one operation. */
  private List<List<Receipt>> submitPlain(List<List<NewRun>> callers) {
    return operations.applyToRuns(
        Access.ROWS, List.of(), (operation, storage) -> operation.submitEach(callers));
  }

  /** As {@link #submitPlain}, for calls with keys, limits or dependencies. */
  private List<List<Receipt>> submitRelated(List<List<NewRun>> callers) {
    return finish(
        operations.apply(
            Access.NAMESPACE,
            (operation, storage) -> withPropagation(operation, operation.submitEach(callers))));
  }

  private static int size(NewRun call) {
    return call.payload().length + call.options().length;
  }

  /**
   * Whether the call has no key, gate or dependency, so that accepting it involves no other run.
   */
  static boolean isPlain(NewRun call) {
    return call.key() == null
        && call.gates() != null
        && call.gates().isEmpty()
        && call.dependsOn().isEmpty();
  }
}
