package dev.errand.chaos.check;

import dev.errand.CancelReason;
import dev.errand.Disposition;
import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.chaos.history.Entry.Announced;
import dev.errand.chaos.history.Entry.Ending;
import dev.errand.chaos.history.Entry.Injected;
import dev.errand.chaos.history.Entry.Observed;
import dev.errand.chaos.history.Job;
import dev.errand.chaos.history.Kind;
import dev.errand.chaos.history.Policy;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Every accepted run has exactly one outcome, and it is the one that follows from what its handlers
 * did.
 */
final class OutcomeCheck {
  private static final int LOSSES_TO_FAIL = 5;

  private final History history;
  private final Findings findings;
  private final Set<Long> numbersWithADeadLetter = new HashSet<>();

  OutcomeCheck(History history, Findings findings) {
    this.history = history;
    this.findings = findings;
  }

  void run() {
    for (String run : history.accepted.keySet()) {
      if (history.ending(run).equals(Optional.of(RunState.FAILED))) {
        numbersWithADeadLetter.add(history.submissionOf(run).job.number());
      }
    }
    history.accepted.keySet().forEach(this::checkEnded);
    if (history.stateful) {
      Set<String> runs = new HashSet<>(history.accepted.keySet());
      runs.addAll(history.executionsByRun.keySet());
      runs.forEach(this::checkEndedOnce);
    }
    checkAsked();
  }

  private void checkEnded(String run) {
    Optional<RunState> ending = history.ending(run);
    Job job = history.submissionOf(run).job;
    if (ending.isEmpty()) {
      findings.add(Violation.Type.LOST, "run", run, "of", job);
    } else if (!ending.get().isEnded()) {
      findings.add(Violation.Type.STUCK, "run", run, "of", job, "is", ending.get());
    } else {
      history
          .last(run)
          .filter(last -> !isJustified(last, job))
          .ifPresent(last -> findings.add(Violation.Type.WRONG_OUTCOME, last, "of", job));
    }
  }

  private void checkEndedOnce(String run) {
    List<Announced> announced = history.announcements.getOrDefault(run, List.of());
    List<Observed> observed = history.observations.getOrDefault(run, List.of());
    Set<String> endings = new HashSet<>();
    announced.forEach(each -> endings.add(each.state() + each.reason()));
    observed.forEach(each -> endings.add(each.state() + each.reason()));
    List<Execution> results =
        history.executionsOf(run).stream()
            .filter(each -> each.endedWith(Ending.RESULT) && history.recorded.contains(each.id()))
            .toList();
    if (announced.size() > 1
        || endings.size() > 1
        || results.size() > 1
        || observed.stream().map(Observed::result).distinct().count() > 1) {
      findings.add(Violation.Type.TWO_OUTCOMES, "run", run, announced, observed, results);
    }
  }

  /** A try to submit makes one run at most, and none if it is a duplicate. */
  private void checkAsked() {
    Map<String, Set<String>> runsByJob = new HashMap<>();
    for (Execution execution : history.executions.values()) {
      Set<String> runs = runsByJob.computeIfAbsent(execution.job().name(), name -> new HashSet<>());
      History.Submission submission = history.submissions.get(execution.job().origin());
      int maxRuns = submission == null ? 0 : submission.tries - (submission.duplicate ? 1 : 0);
      if (runs.add(execution.run()) && runs.size() > maxRuns) {
        findings.add(Violation.Type.UNASKED, execution, "makes", runs.size(), "runs of", maxRuns);
      }
    }
  }

  private boolean isJustified(Observed last, Job job) {
    if (last.state() == RunState.SUCCEEDED) {
      return isItsResult(last, job);
    }
    if (last.state() == RunState.FAILED) {
      return switch (FailureReason.valueOf(last.reason())) {
        case ATTEMPTS_EXHAUSTED ->
            history.executionsOf(last.run()).stream()
                .filter(each -> each.start().attempt() == Policy.RETRY.maxAttempts())
                .anyMatch(each -> each.endedWith(Ending.THREW));
        case WORKERS_LOST, STEP_FAILED -> workerLossesDuring(last.run()) >= LOSSES_TO_FAIL;
        default -> false;
      };
    }
    return switch (CancelReason.valueOf(last.reason())) {
      case REQUESTED -> job.kind() == Kind.CANCELLED;
      case REPLACED -> job.kind().hasKey();
      case DEPENDENCY -> !job.after().isEmpty() && numbersWithADeadLetter.contains(job.number());
      default -> false;
    };
  }

  private boolean isItsResult(Observed last, Job job) {
    Execution source = history.executions.get(last.result());
    if (source == null || !source.endedWith(Ending.RESULT)) {
      return false;
    }
    return job.kind() == Kind.WORKFLOW
        ? source.job().name().equals(job.step(Policy.LAST_STEP).name())
        : source.run().equals(last.run()) && !wasReplaced(source);
  }

  /** Whether a later call surely gave the run another payload than the one that was executed. */
  private boolean wasReplaced(Execution source) {
    History.Submission executed = history.submissions.get(source.job().name());
    // A try that threw can take effect at any later time.
    return executed != null
        && executed.tries == 1
        && history.accepted.getOrDefault(source.run(), List.of()).stream()
            .filter(receipt -> receipt.disposition() == Disposition.REPLACED)
            .anyMatch(receipt -> history.submissionOf(receipt).firstAt > executed.answeredAt);
  }

  private int workerLossesDuring(String run) {
    long from = history.submissionOf(run).firstAt;
    long until =
        history.announcements.getOrDefault(run, List.of()).stream()
            .mapToLong(Announced::at)
            .min()
            .orElse(Long.MAX_VALUE);
    return history.faults.stream()
        .filter(fault -> fault.until() >= from && fault.at() <= until)
        .mapToInt(Injected::workerLosses)
        .sum();
  }
}
