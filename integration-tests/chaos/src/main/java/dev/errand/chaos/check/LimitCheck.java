package dev.errand.chaos.check;

import dev.errand.chaos.history.Kind;
import dev.errand.chaos.history.Policy;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/**
 * Keys and limits hold among the attempts that hold a lease.
 *
 * <p>A handler cannot know whether it holds a lease, but the history proves it in two cases. An
 * execution whose outcome was recorded held its lease from its start to its end. Any other
 * execution was claimed after its job was submitted, and so held its lease until at least one lease
 * period after the submit, unless its worker closed.
 */
final class LimitCheck {
  private final History history;
  private final Findings findings;

  LimitCheck(History history, Findings findings) {
    this.history = history;
    this.findings = findings;
  }

  void run() {
    for (List<Execution> group : groups(Kind::hasKey)) {
      checkAtOnce(group, 1, Violation.Type.KEY_OVERLAP);
    }
    for (List<Execution> group : groups(Kind.LIMITED::equals)) {
      checkAtOnce(group, Policy.MAX_CONCURRENCY, Violation.Type.OVER_CONCURRENCY);
    }
    for (List<Execution> group : groups(Kind.ORDERED::equals)) {
      checkAtOnce(group, 1, Violation.Type.OVER_CONCURRENCY);
      checkOrder(group);
    }
    groups(Kind.RATED::equals).forEach(this::checkRate);
  }

  /** The executions of each group, in order of start time. */
  private Collection<List<Execution>> groups(Predicate<Kind> kinds) {
    return history.executions.values().stream()
        .filter(execution -> kinds.test(execution.job().kind()))
        .sorted(Comparator.comparingLong(execution -> execution.start().at()))
        .collect(Collectors.groupingBy(execution -> execution.job().group()))
        .values();
  }

  private void checkAtOnce(List<Execution> group, int max, Violation.Type type) {
    List<Execution> holders = new ArrayList<>();
    for (Execution execution : group) {
      long now = execution.start().at();
      holders.add(execution);
      holders.removeIf(holder -> heldUntil(holder) <= now);
      if (holders.size() > max) {
        findings.add(type, holders, "at once in", execution.job().group());
      }
    }
  }

  private long heldUntil(Execution execution) {
    if (history.recorded.contains(execution.id())) {
      return execution.endedAt();
    }
    long leaseEnd = history.submittedAt(execution) + Policy.LEASE.toNanos() - StartCheck.ROUNDING;
    long closedAt = history.closings.getOrDefault(execution.worker(), Long.MAX_VALUE);
    return Math.min(execution.endedAt(), Math.min(leaseEnd, closedAt));
  }

  /**
   * A job that was submitted more than once may have several runs, so only the jobs submitted once
   * are checked for order.
   */
  private void checkOrder(List<Execution> group) {
    Execution before = null;
    for (Execution execution : group) {
      History.Submission submission = history.submissions.get(execution.job().name());
      if (submission != null
          && submission.tries == 1
          && history.recorded.contains(execution.id())) {
        if (before != null && before.job().part() > execution.job().part()) {
          findings.add(Violation.Type.OUT_OF_ORDER, before, "came before", execution);
        }
        before = execution;
      }
    }
  }

  /**
   * A group is one burst, whose bucket was full when it was submitted. A worker that was frozen can
   * start several runs at once, but no run may start before its token exists.
   */
  private void checkRate(List<Execution> group) {
    long submittedAt = group.stream().mapToLong(history::submittedAt).min().orElseThrow();
    for (int i = Policy.BURST; i < group.size(); i++) {
      long tokenAt =
          submittedAt + TimeUnit.SECONDS.toNanos(i - Policy.BURST + 1) / Policy.PER_SECOND;
      if (tokenAt - group.get(i).start().at() > StartCheck.ROUNDING) {
        findings.add(Violation.Type.OVER_RATE, group.get(i), "is start", i + 1, "of its burst");
      }
    }
  }
}
