package dev.errand.core.internal.attempt;

import dev.errand.Failure;
import dev.errand.Progress;
import dev.errand.Retry;
import dev.errand.TaskContext;
import dev.errand.core.internal.call.RunOptions;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.core.internal.engine.Engine;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Settlement;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One claimed run, from its claim until its settlement. The worker's thread and the handler's
 * thread share this object. The handler itself sees only the {@link #context}.
 */
public final class Attempt {
  /**
   * Runs that are handed back for other workers become due at multiples of this, by the backend's
   * clock. See {@code ClaimPause}.
   */
  public static final long OTHERS_FIRST_MILLIS = 1000;

  public final Claim claim;
  public final TaskContext context;
  public final Interrupter interrupter;
  final Binding<?, ?> binding;

  /** When the run was claimed, by {@link System#nanoTime}. */
  public final long claimedAt;

  /** The milliseconds from the run's due time to its claim. */
  final long lateness;

  // The handler's thread sets these before it hands the attempt back to the worker's.
  public @Nullable Settlement settlement;
  public @Nullable Failure failure;
  public long handlerNanos = -1;
  public boolean leftToOthers;

  /** What logs may show of the payload. Only the handler's thread uses it. */
  String loggedFields = "";

  private final Consumer<Attempt> onProgress;
  private final AtomicReference<@Nullable Progress> unreported = new AtomicReference<>();
  private @Nullable RunOptions options;

  /**
   * Begins an attempt.
   *
   * @param now by the backend's clock
   * @param onProgress called when the attempt has progress that {@link #takeReport} has not taken
   */
  public Attempt(
      Engine engine,
      Claim claim,
      Binding<?, ?> binding,
      long now,
      long claimedAt,
      Consumer<Attempt> onProgress) {
    this.claim = claim;
    this.binding = binding;
    this.claimedAt = claimedAt;
    this.lateness = now - claim.dueAt();
    this.onProgress = onProgress;
    this.interrupter = new Interrupter(engine.timers);
    this.context = new AttemptContext(engine, this);
  }

  public String runId() {
    return claim.id();
  }

  /** The task's current name. The claim may have an alias. */
  public String task() {
    return binding.task().name();
  }

  public String queue() {
    return claim.queue();
  }

  /** Counted from 1. */
  public int number() {
    return claim.attempt();
  }

  public RunOptions options() {
    RunOptions read = options == null ? RunOptions.read(claim.options()) : options;
    options = read;
    return read;
  }

  /**
   * Keeps the progress for the worker's next exchange, in place of any that is still unreported.
   */
  public void report(Progress progress) {
    if (unreported.getAndSet(progress) == null) {
      onProgress.accept(this);
    }
  }

  /** Returns and clears the unreported progress, if there is any. */
  public Exchange.@Nullable Report takeReport() {
    Progress progress = unreported.getAndSet(null);
    return progress == null
        ? null
        : new Exchange.Report(claim.id(), claim.token(), RecordCodec.write(progress));
  }

  /** The settlement that hands the run back, with no attempt used. */
  public Settlement release(long delay) {
    return new Settlement.Released(claim.id(), claim.token(), delay);
  }

  /**
   * Hands the run back for at least this many milliseconds, and makes this worker let others claim
   * it first.
   *
   * @param now the time by the backend's clock
   */
  public Settlement releaseToOthers(long now, long delay) {
    leftToOthers = true;
    return release(delay + OTHERS_FIRST_MILLIS - (now + delay) % OTHERS_FIRST_MILLIS);
  }

  /** What a log line says of a run that has failed for good. */
  public String describeFailure() {
    return options != null && options.hasFallback() ? "is left to a fallback" : "is a dead letter";
  }

  /** The call's own retry policy, if it has one and its options have been read. */
  Optional<Retry> retryOfCall() {
    return options == null ? Optional.empty() : options.retryPolicy();
  }
}
