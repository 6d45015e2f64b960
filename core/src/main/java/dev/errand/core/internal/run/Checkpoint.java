package dev.errand.core.internal.run;

import dev.errand.core.internal.data.RecordCodec;
import dev.errand.workflow.StepStatus;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The state that a workflow's run stores about its steps, apart from the steps' own runs. Its field
 * names are a stored format.
 *
 * @param replays the replays of the run that have been passed on to its steps
 * @param steps in the order of the definition, followed by steps that began and were later removed
 *     from it
 * @param mismatch set while the run waits for a worker whose definition fits it
 */
public record Checkpoint(int replays, List<Entry> steps, @Nullable Mismatch mismatch) {
  public Checkpoint(int replays, List<Entry> steps) {
    this(replays, steps, null);
  }

  public static Checkpoint read(byte[] stored) {
    return stored.length == 0
        ? new Checkpoint(0, List.of())
        : RecordCodec.read(stored, Checkpoint.class);
  }

  /** Whether the step has failed, and the run has gone on with its fallback. */
  public boolean tookFallbackOf(String step) {
    return steps.stream()
        .anyMatch(entry -> entry.name.equals(step) && Boolean.TRUE.equals(entry.choice));
  }

  /**
   * When a worker first found that its definition does not fit the run.
   *
   * @param since by the backend's clock
   * @param version the family's version then, so that the wait starts again after any progress
   * @param replays the family's replays then, for the same reason
   */
  public record Mismatch(long since, long version, int replays) {}

  /**
   * One named step.
   *
   * @param after the steps that it comes directly after
   * @param side which side of a branch or fallback it is on
   * @param runs how many it has, once it has begun
   * @param choice the side that a branch took, or whether a step's fallback was taken
   */
  public record Entry(
      String name,
      StepStatus.Kind kind,
      @Nullable String task,
      List<String> after,
      @Nullable Boolean side,
      @Nullable Integer runs,
      @Nullable Boolean choice,
      boolean skipped) {

    public boolean hasBegun() {
      return runs != null || choice != null;
    }

    public Entry with(@Nullable Integer newRuns, @Nullable Boolean newChoice, boolean newSkipped) {
      return new Entry(name, kind, task, after, side, newRuns, newChoice, newSkipped);
    }
  }
}
