package dev.errand.chaos.check;

import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.chaos.history.Entry.Observed;
import dev.errand.chaos.history.Kind;
import dev.errand.chaos.history.Policy;
import java.util.Locale;
import java.util.Optional;

/**
 * How many of the runs whose attempts fail at random became dead letters.
 *
 * @param runs those that succeeded or used all of their attempts
 * @param dead the latter
 */
public record RetryShare(int runs, int dead) {
  /** The chance that every attempt of a run fails. */
  public static final double PREDICTED = Math.pow(Policy.FAILURE_RATE, Policy.RETRY.maxAttempts());

  static RetryShare of(History history) {
    int succeeded = 0;
    int dead = 0;
    for (String run : history.accepted.keySet()) {
      if (history.submissionOf(run).job.kind() != Kind.FLAKY) {
        continue;
      }
      String reason = history.last(run).map(Observed::reason).orElse("");
      if (reason.equals(FailureReason.ATTEMPTS_EXHAUSTED.name())) {
        dead++;
      } else if (history.ending(run).equals(Optional.of(RunState.SUCCEEDED))) {
        succeeded++;
      }
    }
    return new RetryShare(succeeded + dead, dead);
  }

  /** Within four standard deviations, and two runs more for the skew of a small sample. */
  boolean isAsPredicted() {
    double deviation = Math.sqrt(runs * PREDICTED * (1 - PREDICTED));
    return Math.abs(dead - runs * PREDICTED) <= 4 * deviation + 2;
  }

  @Override
  public String toString() {
    return String.format(Locale.ROOT, "%.2f%% of %,d", 100.0 * dead / Math.max(1, runs), runs);
  }
}
