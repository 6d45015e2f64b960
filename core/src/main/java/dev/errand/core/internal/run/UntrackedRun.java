package dev.errand.core.internal.run;

import dev.errand.Disposition;
import dev.errand.Feature;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.core.internal.data.Features;
import java.time.Duration;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;

/** The handle of a run on a backend that keeps no results. */
public record UntrackedRun<R>(Features features, String id, Disposition disposition)
    implements Run<R> {
  @Override
  public R await(Duration limit) {
    throw features.refusal(Feature.RESULTS, "Waiting for a result");
  }

  @Override
  public Outcome<R> outcome(Duration limit) {
    throw features.refusal(Feature.RESULTS, "Waiting for an outcome");
  }

  @Override
  public CompletionStage<Outcome<R>> completion() {
    throw features.refusal(Feature.RESULTS, "Waiting for an outcome");
  }

  @Override
  public RunStatus status() {
    throw features.refusal(Feature.RESULTS, "The status of a run");
  }

  @Override
  public Subscription watch(Consumer<? super RunStatus> watcher) {
    throw features.refusal(Feature.RESULTS, "Watching a run");
  }

  @Override
  public boolean cancel() {
    throw features.refusal(Feature.RESULTS, "Cancelling a run");
  }

  @Override
  public String toString() {
    return "Run[" + id + ", " + disposition + "]";
  }
}
