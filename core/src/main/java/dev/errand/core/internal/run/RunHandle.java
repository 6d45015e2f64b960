package dev.errand.core.internal.run;

import static java.util.Objects.requireNonNull;

import dev.errand.Disposition;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.RunEvent;
import dev.errand.RunExpiredException;
import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.Outcomes;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.engine.RunMonitor;
import dev.errand.core.internal.platform.Timers;
import dev.errand.internal.Checks;
import dev.errand.spi.Change;
import dev.errand.spi.StoredRun;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The handle of a stored run. */
public final class RunHandle<R> implements Run<R> {
  /** Even a wait of zero reads the run once, if the backend answers within this time. */
  private static final long FIRST_READ_TIMEOUT_MILLIS = 1000;

  private final Engine engine;
  private final String id;
  private final Disposition disposition;
  private final Json.Reader<R> reader;

  public RunHandle(Engine engine, String id, Disposition disposition, Json.Reader<R> reader) {
    this.engine = engine;
    this.id = id;
    this.disposition = disposition;
    this.reader = reader;
  }

  @Override
  public String id() {
    return id;
  }

  @Override
  public Disposition disposition() {
    return disposition;
  }

  @Override
  public R await(Duration limit) throws InterruptedException, TimeoutException {
    return Outcomes.unwrap(id, outcome(limit));
  }

  @Override
  public Outcome<R> outcome(Duration limit) throws InterruptedException, TimeoutException {
    long nanos = Timers.nanos(Checks.notNegative("limit", limit));
    long start = System.nanoTime();
    EndObserver ending = new EndObserver();
    Subscription following = engine.endings.follow(id, ending);
    try {
      boolean wasRead = ending.firstRead.await(FIRST_READ_TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
      long left = nanos - (System.nanoTime() - start);
      if (!wasRead && left <= 0) {
        throw new TimeoutException();
      }
      return Outcomes.of(ending.run.get(left, TimeUnit.NANOSECONDS), reader);
    } catch (TimeoutException e) {
      throw new TimeoutException(
          "Run "
              + id
              + " has not ended within "
              + limit
              + ". It goes on, and Admin.explain or \"errand explain\" says what it waits for.");
    } catch (ExecutionException e) {
      // The cause was made on another thread, so the caller's frames are added.
      throw (RuntimeException) requireNonNull(e.getCause()).fillInStackTrace();
    } finally {
      following.close();
    }
  }

  @Override
  @SuppressWarnings("FutureReturnValueIgnored") // Neither action throws.
  public CompletionStage<Outcome<R>> completion() {
    EndObserver ending = new EndObserver();
    Subscription following = engine.endings.follow(id, ending);
    CompletableFuture<Outcome<R>> outcome = new CompletableFuture<>();
    ending.run.whenCompleteAsync((run, error) -> complete(outcome, run, error), engine.callbacks);
    outcome.whenComplete((result, error) -> following.close());
    return outcome;
  }

  @Override
  public RunStatus status() {
    return StoredRunStatus.of(
        engine,
        engine.read(id, RunReader.EVERYTHING).orElseThrow(() -> new RunExpiredException(id)));
  }

  @Override
  public Subscription watch(Consumer<? super RunStatus> watcher) {
    RunWatch watch =
        new RunWatch(
            requireNonNull(watcher, "watcher"),
            stored -> StoredRunStatus.of(engine, stored),
            engine.callbacks);
    StoredRun now =
        engine.read(id, RunReader.EVERYTHING).orElseThrow(() -> new RunExpiredException(id));
    watch.seen(now);
    if (now.state().isEnded()) {
      return watch;
    }
    Subscription following = engine.changes.follow(id, watch);
    return () -> {
      watch.close();
      following.close();
    };
  }

  @Override
  public boolean cancel() {
    engine.checkOpen();
    Change change = engine.store.runs().cancel(id);
    if (change == Change.GONE) {
      throw new RunExpiredException(id);
    }
    if (change == Change.DONE) {
      engine.announce(RunEvent.Kind.CANCELLED, List.of(id));
    }
    return change == Change.DONE;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RunHandle<?> that && id.equals(that.id);
  }

  @Override
  public int hashCode() {
    return id.hashCode();
  }

  @Override
  public String toString() {
    return "Run[" + id + ", " + disposition + "]";
  }

  private void complete(
      CompletableFuture<Outcome<R>> outcome, StoredRun run, @Nullable Throwable error) {
    try {
      if (error == null) {
        outcome.complete(Outcomes.of(run, reader));
      } else {
        outcome.completeExceptionally(error);
      }
    } catch (RuntimeException | Error e) {
      outcome.completeExceptionally(e);
    }
  }

  private static final class EndObserver implements RunMonitor.Observer {
    final CompletableFuture<StoredRun> run = new CompletableFuture<>();
    final CountDownLatch firstRead = new CountDownLatch(1);

    @Override
    public void seen(StoredRun stored) {
      if (stored.state().isEnded()) {
        run.complete(stored);
      }
      firstRead.countDown();
    }

    @Override
    public void lost(RuntimeException reason) {
      run.completeExceptionally(reason);
      firstRead.countDown();
    }
  }
}
