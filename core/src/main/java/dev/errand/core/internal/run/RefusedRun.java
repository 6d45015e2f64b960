package dev.errand.core.internal.run;

import dev.errand.CancelReason;
import dev.errand.Disposition;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.Outcomes;
import dev.errand.core.internal.engine.Engine;
import dev.errand.internal.Checks;
import dev.errand.spi.NewRun;
import dev.errand.spi.StoredRun;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;

/** The handle of a call that was dropped or struck, and so has no stored run. */
public final class RefusedRun<R> implements Run<R> {
  private final Engine engine;
  private final Disposition disposition;
  private final StoredRun run;

  public RefusedRun(Engine engine, NewRun call, Disposition disposition) {
    this.engine = engine;
    this.disposition = disposition;
    long now = engine.timers.wallClock();
    String key = call.key() == null ? null : call.key().value();
    String reason =
        (disposition == Disposition.STRUCK ? CancelReason.STRUCK : CancelReason.DROPPED).name();
    this.run =
        new StoredRun(
            call.id(),
            call.task(),
            call.queue(),
            key,
            call.priority(),
            RunState.CANCELLED,
            0,
            now,
            now,
            0,
            now,
            reason,
            call.options(),
            call.payload(),
            Json.EMPTY,
            List.of(),
            Json.EMPTY);
  }

  @Override
  public String id() {
    return run.id();
  }

  @Override
  public Disposition disposition() {
    return disposition;
  }

  @Override
  public R await(Duration limit) {
    return Outcomes.unwrap(id(), outcome(limit));
  }

  @Override
  public Outcome<R> outcome(Duration limit) {
    Checks.notNegative("limit", limit);
    return Outcomes.of(run, result -> null);
  }

  @Override
  public CompletionStage<Outcome<R>> completion() {
    return CompletableFuture.completedFuture(outcome(Duration.ZERO));
  }

  @Override
  public RunStatus status() {
    return new StoredRunStatus(run, List::of);
  }

  @Override
  public Subscription watch(Consumer<? super RunStatus> watcher) {
    RunWatch watch = new RunWatch(watcher, ended -> status(), engine.callbacks);
    watch.seen(run);
    return watch;
  }

  @Override
  public boolean cancel() {
    return false;
  }

  @Override
  public String toString() {
    return "Run[" + id() + ", " + disposition + "]";
  }
}
