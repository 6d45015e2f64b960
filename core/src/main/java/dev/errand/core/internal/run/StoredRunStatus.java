package dev.errand.core.internal.run;

import dev.errand.Failure;
import dev.errand.Outcome;
import dev.errand.Priority;
import dev.errand.Progress;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.core.internal.call.RunOptions;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.Outcomes;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.core.internal.engine.Engine;
import dev.errand.spi.RunStore.Part;
import dev.errand.spi.StoredRun;
import dev.errand.workflow.StepStatus;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A stored run, as the API shows it. */
public final class StoredRunStatus implements RunStatus {
  private final StoredRun run;
  private final Set<Part> leftOut;
  private final Function<Part, StoredRun> readAgain;
  private final Supplier<List<StepStatus>> readSteps;
  private @Nullable List<StepStatus> steps;

  /** Wraps a run that was read with all of its parts. */
  public StoredRunStatus(StoredRun run, Supplier<List<StepStatus>> readSteps) {
    this(run, Set.of(), part -> run, readSteps);
  }

  /**
   * Wraps a run that was read without some parts. Such a part is read each time it is asked for,
   * and is not cached.
   */
  StoredRunStatus(
      StoredRun run,
      Set<Part> leftOut,
      Function<Part, StoredRun> readAgain,
      Supplier<List<StepStatus>> readSteps) {
    this.run = run;
    this.leftOut = leftOut;
    this.readAgain = readAgain;
    this.readSteps = readSteps;
  }

  /** Reads a workflow's steps from the store, if they are asked for. */
  public static RunStatus of(Engine engine, StoredRun run) {
    return new StoredRunStatus(run, () -> StoredStepStatus.read(engine.store, run.id()));
  }

  @Override
  public synchronized List<StepStatus> steps() {
    steps = steps == null ? readSteps.get() : steps;
    return steps;
  }

  @Override
  public String id() {
    return run.id();
  }

  @Override
  public String task() {
    return run.task();
  }

  @Override
  public String queue() {
    return run.queue();
  }

  @Override
  public Optional<String> key() {
    return Optional.ofNullable(run.key());
  }

  @Override
  public Priority priority() {
    return Priority.of(run.priority());
  }

  @Override
  public RunState state() {
    return run.state();
  }

  @Override
  public int attempts() {
    return run.attempts();
  }

  @Override
  public Instant submittedAt() {
    return Instant.ofEpochMilli(run.submittedAt());
  }

  @Override
  public Instant dueAt() {
    return Instant.ofEpochMilli(run.dueAt());
  }

  @Override
  public Optional<Instant> startedAt() {
    return time(run.startedAt());
  }

  @Override
  public Optional<Instant> endedAt() {
    return time(run.endedAt());
  }

  @Override
  public List<Failure> errors() {
    return with(Part.ERRORS).errors().stream()
        .map(error -> RecordCodec.read(error, Failure.class))
        .toList();
  }

  @Override
  public Optional<Progress> progress() {
    return run.progress().length == 0
        ? Optional.empty()
        : Optional.of(RecordCodec.read(run.progress(), Progress.class));
  }

  @Override
  public Map<String, String> headers() {
    return RunOptions.read(with(Part.CALL).options()).headerMap();
  }

  @Override
  public String payload() {
    return Json.text(with(Part.CALL).payload());
  }

  @Override
  public byte[] payloadBytes() {
    return with(Part.CALL).payload().clone();
  }

  @Override
  public Optional<Outcome<String>> outcome() {
    if (!run.state().isEnded()) {
      return Optional.empty();
    }
    StoredRun ended = run.state() == RunState.FAILED ? run : with(Part.RESULT);
    return ended.state().isEnded() ? Optional.of(Outcomes.of(ended, Json::text)) : Optional.empty();
  }

  @Override
  public String toString() {
    return "RunStatus[%s, %s, %s, attempts=%s]".formatted(id(), task(), state(), attempts());
  }

  private StoredRun with(Part part) {
    return leftOut.contains(part) ? readAgain.apply(part) : run;
  }

  private static Optional<Instant> time(long millis) {
    return millis == 0 ? Optional.empty() : Optional.of(Instant.ofEpochMilli(millis));
  }
}
