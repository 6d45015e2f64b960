package dev.errand.core.internal.run;

import dev.errand.BackendException;
import dev.errand.Disposition;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.RunExpiredException;
import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.core.internal.data.Outcomes;
import dev.errand.core.internal.platform.Timers;
import dev.errand.internal.Checks;
import dev.errand.spi.Receipt;
import dev.errand.spi.TransactionStore;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The handle of a call submitted in an application's transaction. It reads the call's final receipt
 * on first use. {@link #id} and {@link #disposition} never ask the store: inside the transaction
 * that would take a second connection, which a busy pool may never provide.
 */
public final class ProvisionalRun<R> implements Run<R> {
  private static final long RETRY_MILLIS = 250;

  private final TransactionStore store;
  private final String callId;
  private final Receipt provisional;
  private final Function<Receipt, Run<R>> handleFactory;
  private volatile @Nullable Run<R> resolved;

  public ProvisionalRun(
      TransactionStore store,
      String callId,
      Receipt provisional,
      Function<Receipt, Run<R>> handleFactory) {
    this.store = store;
    this.callId = callId;
    this.provisional = provisional;
    this.handleFactory = handleFactory;
  }

  @Override
  public String id() {
    Run<R> run = resolved;
    return run == null ? provisional.id() : run.id();
  }

  @Override
  public Disposition disposition() {
    Run<R> run = resolved;
    return run == null ? provisional.disposition() : run.disposition();
  }

  @Override
  public R await(Duration limit) throws InterruptedException, TimeoutException {
    Outcome<R> outcome = outcome(limit);
    return Outcomes.unwrap(id(), outcome);
  }

  @Override
  public Outcome<R> outcome(Duration limit) throws InterruptedException, TimeoutException {
    long until = System.nanoTime() + Timers.nanos(Checks.notNegative("limit", limit));
    while (resolved == null) {
      try {
        run();
      } catch (BackendException outage) {
        if (System.nanoTime() - until >= 0) {
          throw new TimeoutException(
              "Run " + id() + " could not be read within " + limit + ". " + outage.getMessage());
        }
        Thread.sleep(RETRY_MILLIS);
      }
    }
    return run().outcome(Duration.ofNanos(Math.max(0, until - System.nanoTime())));
  }

  @Override
  public CompletionStage<Outcome<R>> completion() {
    return run().completion();
  }

  @Override
  public RunStatus status() {
    return run().status();
  }

  @Override
  public Subscription watch(Consumer<? super RunStatus> watcher) {
    return run().watch(watcher);
  }

  @Override
  public boolean cancel() {
    return run().cancel();
  }

  @Override
  public String toString() {
    return "Run[" + id() + ", " + disposition() + "]";
  }

  private Run<R> run() {
    Run<R> run = resolved;
    if (run == null) {
      run =
          handleFactory.apply(
              store
                  .receipt(callId)
                  .orElseThrow(
                      () ->
                          new RunExpiredException(
                              callId,
                              "its transaction has not committed, or its retention has passed")));
      resolved = run;
    }
    return run;
  }
}
