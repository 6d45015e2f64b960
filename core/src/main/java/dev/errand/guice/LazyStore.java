package dev.errand.guice;

import com.google.common.base.Throwables;
import dev.errand.Subscription;
import dev.errand.spi.DeadLetterStore;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.EndingStore;
import dev.errand.spi.HintListener;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.QueueStore;
import dev.errand.spi.RunStore;
import dev.errand.spi.StepStore;
import dev.errand.spi.TaskStore;
import dev.errand.spi.Topic;
import dev.errand.spi.TransactionStore;
import dev.errand.spi.WorkerStore;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A store that connects at its first request, and at the next if that fails. Callers that arrive
 * during a connect share its outcome, so none waits through a queue of timeouts.
 */
final class LazyStore implements TaskStore {
  private final Supplier<TaskStore> connect;
  private volatile @Nullable TaskStore connected;
  private @Nullable CompletableFuture<TaskStore> latest;
  private boolean closed;

  LazyStore(Supplier<TaskStore> connect) {
    this.connect = connect;
  }

  @Override
  public RunStore runs() {
    return store().runs();
  }

  @Override
  public WorkerStore workers() {
    return store().workers();
  }

  @Override
  public DeadLetterStore deadLetters() {
    return store().deadLetters();
  }

  @Override
  public StepStore steps() {
    return store().steps();
  }

  @Override
  public QueueStore queues() {
    return store().queues();
  }

  @Override
  public DocumentStore documents() {
    return store().documents();
  }

  @Override
  public EndingStore endings() {
    return store().endings();
  }

  @Override
  public Optional<TransactionStore> transactions() {
    return store().transactions();
  }

  @Override
  public InspectionStore inspection() {
    return store().inspection();
  }

  @Override
  public long now() {
    return store().now();
  }

  @Override
  public Subscription subscribe(Topic topic, HintListener listener) {
    return store().subscribe(topic, listener);
  }

  @Override
  public void close() {
    CompletableFuture<TaskStore> last;
    synchronized (this) {
      closed = true;
      last = latest;
    }
    TaskStore store = last == null ? null : last.exceptionally(failure -> null).join();
    if (store != null) {
      store.close();
    }
  }

  private TaskStore store() {
    TaskStore store = connected;
    if (store != null) {
      return store;
    }
    CompletableFuture<TaskStore> mine = new CompletableFuture<>();
    CompletableFuture<TaskStore> shared = join(mine);
    if (shared == mine) {
      mine.completeAsync(connect, Runnable::run);
    }
    try {
      store = shared.join();
    } catch (CompletionException e) {
      Throwables.throwIfUnchecked(e.getCause() == null ? e : e.getCause());
      throw e;
    }
    connected = store;
    return store;
  }

  /**
   * Returns the connection attempt that is in progress or has succeeded, or else makes {@code next}
   * the current one.
   */
  private synchronized CompletableFuture<TaskStore> join(CompletableFuture<TaskStore> next) {
    if (closed) {
      throw new IllegalStateException("This Errand is closed.");
    }
    if (latest == null || latest.isCompletedExceptionally()) {
      latest = next;
    }
    return latest;
  }
}
