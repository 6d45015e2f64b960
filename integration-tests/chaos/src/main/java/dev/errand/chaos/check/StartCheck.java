package dev.errand.chaos.check;

import dev.errand.chaos.history.Entry.Ending;
import dev.errand.chaos.history.Entry.Started;
import dev.errand.chaos.history.Policy;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeUnit;

/** No attempt starts before it is due, before its dependencies, or without a reason. */
final class StartCheck {
  /** Backends count in whole milliseconds, at both ends of a delay. */
  static final long ROUNDING = TimeUnit.MILLISECONDS.toNanos(2);

  private final History history;
  private final Findings findings;

  StartCheck(History history, Findings findings) {
    this.history = history;
    this.findings = findings;
  }

  void run() {
    for (Execution execution : history.executions.values()) {
      long delay = TimeUnit.MILLISECONDS.toNanos(execution.job().delayMillis());
      checkDue(execution, history.submittedAt(execution) + delay);
      checkInputs(execution);
      if (execution.start().attempt() > 1) {
        checkRetry(execution);
      }
    }
  }

  private void checkDue(Execution execution, long dueAt) {
    long early = dueAt - execution.start().at();
    if (early > ROUNDING) {
      findings.add(Violation.Type.EARLY, execution, "by", Duration.ofNanos(early));
    }
  }

  private void checkRetry(Execution retry) {
    int before = retry.start().attempt() - 1;
    Optional<Long> failedAt =
        history.executionsOf(retry.run()).stream()
            .filter(each -> each.start().attempt() == before && each.endedWith(Ending.THREW))
            .map(Execution::endedAt)
            .min(Comparator.naturalOrder());
    if (failedAt.isEmpty() || before >= Policy.RETRY.maxAttempts()) {
      findings.add(Violation.Type.ATTEMPT_MISCOUNTED, retry, "is attempt", before + 1);
    } else {
      checkDue(retry, failedAt.get() + Policy.RETRY.delayAfter(before).toNanos());
    }
  }

  /**
   * Checks that the inputs came from the job's dependencies. {@link OutcomeCheck} checks that each
   * input is the only recorded result of its run.
   */
  private void checkInputs(Execution execution) {
    Started start = execution.start();
    List<Integer> given = new ArrayList<>();
    for (String input : start.inputs()) {
      Execution source = history.executions.get(input);
      if (source != null
          && source.job().number() == start.job().number()
          && source.endedWith(Ending.RESULT)
          && source.endedAt() <= start.at()) {
        given.add(source.job().part());
      }
    }
    if (!given.equals(start.job().after())) {
      findings.add(
          Violation.Type.BEFORE_DEPENDENCY,
          execution,
          "needs the parts",
          start.job().after(),
          "and had",
          given);
    }
  }
}
