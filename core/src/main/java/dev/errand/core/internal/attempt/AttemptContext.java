package dev.errand.core.internal.attempt;

import dev.errand.Call;
import dev.errand.Occurrence;
import dev.errand.Progress;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Timers;
import dev.errand.core.internal.schedule.RunOccurrence;
import dev.errand.core.internal.submit.Submitter;
import dev.errand.internal.Checks;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a handler sees of its attempt. */
final class AttemptContext implements TaskContext {
  private final Engine engine;
  private final Attempt attempt;

  AttemptContext(Engine engine, Attempt attempt) {
    this.engine = engine;
    this.attempt = attempt;
  }

  @Override
  public String runId() {
    return attempt.runId();
  }

  @Override
  public String task() {
    return attempt.task();
  }

  @Override
  public String queue() {
    return attempt.queue();
  }

  @Override
  public Optional<String> key() {
    return Optional.ofNullable(attempt.claim.key());
  }

  @Override
  public int attempt() {
    return attempt.number();
  }

  @Override
  public Instant dueAt() {
    return Instant.ofEpochMilli(attempt.claim.dueAt());
  }

  @Override
  public Map<String, String> headers() {
    return attempt.options().headerMap();
  }

  @Override
  public <R> List<R> resultsOf(Task<?, R> task) {
    return engine.dependencies.results(attempt.options().dependencies(), task);
  }

  @Override
  public Optional<Occurrence> occurrence() {
    return Optional.ofNullable(attempt.options().origin())
        .map(
            origin ->
                new RunOccurrence(
                    engine, origin, attempt.claim.dueAt(), attempt.interrupter::hasLostItsRun));
  }

  @Override
  public boolean isCancelled() {
    return attempt.interrupter.isStopped();
  }

  @Override
  public void progress(long done, long total, String message) {
    attempt.report(new Progress(done, total, message));
  }

  @Override
  public void extendTimeout(Duration extra) {
    attempt.interrupter.extendTimeout(Timers.millis(Checks.notNegative("extra time", extra)));
  }

  @Override
  public <R> Run<R> submit(Call<R> call) {
    return this.<R>submitAll(List.of(call)).get(0);
  }

  @Override
  public <R> List<Run<R>> submitAll(List<? extends Call<? extends R>> calls) {
    return new Submitter(engine).submitAll(calls);
  }
}
