package dev.errand.core.internal.attempt;

import dev.errand.Call;
import dev.errand.Failure;
import dev.errand.Occurrence;
import dev.errand.Progress;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Subscription;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.core.internal.call.RunOptions;
import dev.errand.core.internal.data.Failures;
import dev.errand.core.internal.data.Wire;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Timers;
import dev.errand.core.internal.schedule.RunOccurrence;
import dev.errand.core.internal.submit.Submitter;
import dev.errand.internal.Checks;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Settlement;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One claim, from when the worker has it until it is settled, and its handler's context. */
public final class Attempt implements TaskContext {
  /** Runs that are left to other workers fall due at multiples of this, by the backend's clock. */
  public static final long OTHERS_FIRST_MILLIS = 1000;

  public final Claim claim;
  final Binding<?, ?> binding;

  /** By {@link System#nanoTime}. */
  public final long claimedAt;

  /** How long after it was due it was claimed, in milliseconds. */
  final long lateness;

  // The handler's thread sets these before it hands the attempt back to the worker's.
  public @Nullable Settlement settlement;
  public @Nullable Failure failure;
  public long nanos = -1;
  public boolean leftToOthers;

  /** What logs may show of the payload. Only the handler's thread uses it. */
  String loggedFields = "";

  private final Engine engine;
  private final Consumer<Attempt> onProgress;
  private final AtomicReference<@Nullable Progress> unreported = new AtomicReference<>();
  private @Nullable RunOptions options;
  private volatile @Nullable Stop stop;
  private @Nullable Thread thread;
  private @Nullable Subscription timer;
  private long deadline;
  private long stoppedAt;
  private boolean reported;
  private List<String> timedOutIn = List.of();

  public Attempt(
      Engine engine,
      Claim claim,
      Binding<?, ?> binding,
      long now,
      long claimedAt,
      Consumer<Attempt> onProgress) {
    this.engine = engine;
    this.claim = claim;
    this.binding = binding;
    this.claimedAt = claimedAt;
    this.lateness = now - claim.dueAt();
    this.onProgress = onProgress;
  }

  @Override
  public String runId() {
    return claim.id();
  }

  @Override
  public String task() {
    return binding.task().name();
  }

  @Override
  public String queue() {
    return claim.queue();
  }

  @Override
  public Optional<String> key() {
    return Optional.ofNullable(claim.key());
  }

  @Override
  public int attempt() {
    return claim.attempt();
  }

  @Override
  public Instant dueAt() {
    return Instant.ofEpochMilli(claim.dueAt());
  }

  @Override
  public Map<String, String> headers() {
    return options().headerMap();
  }

  @Override
  public <R> List<R> resultsOf(Task<?, R> task) {
    return engine.dependencies.results(options().dependencies(), task);
  }

  @Override
  public Optional<Occurrence> occurrence() {
    return Optional.ofNullable(options().origin())
        .map(
            origin ->
                new RunOccurrence(
                    engine,
                    origin,
                    claim.dueAt(),
                    () -> stop == Stop.LOSS || stop == Stop.SHUTDOWN));
  }

  @Override
  public boolean isCancelled() {
    return stop != null;
  }

  @Override
  public void progress(long done, long total, String message) {
    if (unreported.getAndSet(new Progress(done, total, message)) == null) {
      onProgress.accept(this);
    }
  }

  @Override
  public synchronized void extendTimeout(Duration extra) {
    long millis = Timers.millis(Checks.notNegative("extra time", extra));
    deadline = Math.min(deadline + millis, Long.MAX_VALUE / 4);
  }

  @Override
  public <R> Run<R> submit(Call<R> call) {
    return this.<R>submitAll(List.of(call)).get(0);
  }

  @Override
  public <R> List<Run<R>> submitAll(List<? extends Call<? extends R>> calls) {
    return new Submitter(engine).submitAll(calls);
  }

  public RunOptions options() {
    RunOptions read = options == null ? RunOptions.read(claim.options()) : options;
    options = read;
    return read;
  }

  /** The progress that has not been taken before. */
  public Exchange.@Nullable Report takeReport() {
    Progress progress = unreported.getAndSet(null);
    return progress == null
        ? null
        : new Exchange.Report(claim.id(), claim.token(), Wire.write(progress));
  }

  public Settlement release(long delay) {
    return new Settlement.Released(claim.id(), claim.token(), delay);
  }

  /**
   * Hands the run back for at least this delay, and has this worker let others claim it first.
   *
   * @param now by the backend's clock
   */
  public Settlement releaseToOthers(long now, long delay) {
    leftToOthers = true;
    return release(delay + OTHERS_FIRST_MILLIS - (now + delay) % OTHERS_FIRST_MILLIS);
  }

  /** The call's own retry policy, if it has one and its options have been read. */
  Optional<Retry> retryOfCall() {
    return options == null ? Optional.empty() : options.retryPolicy();
  }

  /** What a log line says of a run that has failed for good. */
  public String ending() {
    return options != null && options.hasFallback() ? "is left to a fallback" : "is a dead letter";
  }

  /**
   * Lets {@link #stop} interrupt this thread, and starts the timeout unless that is 0.
   *
   * @return false if the attempt has been stopped already
   */
  synchronized boolean enter(long timeout) {
    if (stop != null) {
      return false;
    }
    thread = Thread.currentThread();
    if (timeout > 0) {
      deadline = engine.timers.ticks() + timeout;
      timer = engine.timers.at(deadline, this::checkDeadline);
    }
    return true;
  }

  /** Undoes {@link #enter}, leaves the thread with no interrupt, and says what stopped it. */
  synchronized @Nullable Stop exit() {
    thread = null;
    if (timer != null) {
      timer.close();
    }
    Thread.interrupted();
    return stop;
  }

  /** Interrupts the handler, or keeps it from starting. The first reason stands. */
  public synchronized void stop(Stop reason) {
    if (stop == null) {
      stop = reason;
      stoppedAt = System.nanoTime();
    }
    if (thread != null) {
      thread.interrupt();
    }
  }

  boolean hasTimedOut() {
    return stop == Stop.TIMEOUT;
  }

  /** Where the handler was when it timed out. */
  synchronized List<String> timedOutIn() {
    return timedOutIn;
  }

  /** Once: where the handler is, if it has gone on for this long after it was stopped. */
  public synchronized Optional<List<String>> ignoringInterrupt(long patienceNanos) {
    if (reported
        || stop == null
        || thread == null
        || System.nanoTime() - stoppedAt < patienceNanos) {
      return Optional.empty();
    }
    reported = true;
    return Optional.of(Failures.frames(thread.getStackTrace()));
  }

  private synchronized void checkDeadline() {
    if (thread == null || stop != null) {
      return;
    }
    if (engine.timers.ticks() < deadline) {
      timer = engine.timers.at(deadline, this::checkDeadline);
    } else {
      timedOutIn = Failures.frames(thread.getStackTrace());
      stop(Stop.TIMEOUT);
    }
  }

  /** Why a handler is told to give up. */
  public enum Stop {
    TIMEOUT,
    CANCEL,
    LOSS,
    SHUTDOWN
  }
}
