package dev.errand.core.internal.run;

import dev.errand.core.internal.data.Wire;
import dev.errand.workflow.StepStatus;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a workflow's run keeps about its steps, besides their runs. Its field names are a stored
 * format.
 *
 * @param replays the replays of the run that have been passed on to its steps
 * @param steps in the order of the definition, and then those that have begun and left it
 */
public record Checkpoint(int replays, List<Entry> steps) {
  public static Checkpoint read(byte[] stored) {
    return stored.length == 0 ? new Checkpoint(0, List.of()) : Wire.read(stored, Checkpoint.class);
  }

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
