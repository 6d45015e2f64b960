package dev.errand.chaos.check;

import dev.errand.FailureReason;
import dev.errand.chaos.history.Entry.Injected;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * What a history shows.
 *
 * @param violations the promises that were broken
 * @param runs the runs that were accepted or executed
 * @param repeats the executions of an attempt beyond its first
 * @param refusals the submits that threw
 * @param longestRefusal the longest that one of those took
 * @param abandoned the runs that became dead letters by losing 5 workers
 * @param retries the share of dead letters among the flaky runs
 * @param faults how many of each there were
 */
public record Verdict(
    List<Violation> violations,
    int runs,
    long repeats,
    int refusals,
    Duration longestRefusal,
    long abandoned,
    RetryShare retries,
    Map<String, Long> faults) {
  /** Applies every check. */
  public static Verdict of(History history) {
    Findings findings = new Findings();
    new OutcomeCheck(history, findings).run();
    new StartCheck(history, findings).run();
    new LimitCheck(history, findings).run();
    RetryShare retries = RetryShare.of(history);
    if (!retries.isAsPredicted()) {
      findings.add(Violation.Type.RETRY_SHARE, retries, "flaky runs are dead letters");
    }
    history.leftovers.forEach(what -> findings.add(Violation.Type.LEAK, what));

    Set<String> runs = new HashSet<>(history.accepted.keySet());
    runs.addAll(history.executionsByRun.keySet());
    long attempts =
        history.executions.values().stream()
            .map(each -> each.run() + each.job().name() + "#" + each.start().attempt())
            .distinct()
            .count();
    return new Verdict(
        findings.list(),
        runs.size(),
        history.executions.size() - attempts,
        history.refusals.size(),
        Duration.ofNanos(
            history.refusals.stream().mapToLong(each -> each.at() - each.since()).max().orElse(0)),
        runs.stream()
            .flatMap(run -> history.last(run).stream())
            .filter(last -> last.reason().equals(FailureReason.WORKERS_LOST.name()))
            .count(),
        retries,
        history.faults.stream()
            .collect(Collectors.groupingBy(Injected::fault, TreeMap::new, Collectors.counting())));
  }
}
