package dev.errand.admin;

import dev.errand.Admin;
import dev.errand.Outcome;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.internal.Text;
import java.time.Instant;
import java.util.List;

/**
 * The answer of {@link Admin#explain}: why a run has not started.
 *
 * @param run the run
 * @param at when it was read, by the backend's clock
 * @param obstacles everything that keeps the run from starting; empty if it is running or has ended
 */
public record Explanation(RunStatus run, Instant at, List<Obstacle> obstacles) {
  /** Copies the list. */
  public Explanation {
    obstacles = List.copyOf(obstacles);
  }

  /** Returns the run's state or outcome, in one line of text. */
  public String summary() {
    String start = "Run " + run.id() + " of the task " + Text.quote(run.task());
    Outcome<String> outcome = run.outcome().orElse(null);
    if (outcome instanceof Outcome.Failed<String> failed) {
      return "%s failed as %s, with %s. Replay it to run it again."
          .formatted(start, failed.reason(), Text.quote(failed.failure().toString()));
    }
    if (outcome instanceof Outcome.Cancelled<String> cancelled) {
      return start + " is CANCELLED. " + Text.escape(cancelled.message());
    }
    if (outcome != null) {
      return start + " succeeded at " + run.endedAt().orElseThrow() + ".";
    }
    return run.state() == RunState.RUNNING
        ? "%s is RUNNING: a worker claimed attempt %s at %s."
            .formatted(start, run.attempts(), run.startedAt().orElseThrow())
        : start + " is " + run.state() + ".";
  }

  /**
   * Returns the summary, followed by a line for each obstacle with its remedy. Names and other text
   * from users are escaped.
   */
  public String text() {
    StringBuilder text = new StringBuilder(summary());
    for (Obstacle obstacle : obstacles) {
      text.append("\n- ").append(obstacle.reason()).append(' ').append(obstacle.remedy());
    }
    return text.toString();
  }
}
