package dev.errand.chaos.check;

import static java.util.Objects.requireNonNull;

import dev.errand.Disposition;
import dev.errand.RunState;
import dev.errand.chaos.history.Entry;
import dev.errand.chaos.history.Entry.Announced;
import dev.errand.chaos.history.Entry.Answered;
import dev.errand.chaos.history.Entry.Closing;
import dev.errand.chaos.history.Entry.Ending;
import dev.errand.chaos.history.Entry.Injected;
import dev.errand.chaos.history.Entry.Leftover;
import dev.errand.chaos.history.Entry.Observed;
import dev.errand.chaos.history.Entry.Offered;
import dev.errand.chaos.history.Entry.Receipt;
import dev.errand.chaos.history.Entry.Refused;
import dev.errand.chaos.history.Entry.Returned;
import dev.errand.chaos.history.Entry.Started;
import dev.errand.chaos.history.Job;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** The entries of all journals, indexed. Only the order within each journal matters. */
public final class History {
  /** Whether the backend keeps state. A transport alone promises at-least-once and no more. */
  final boolean stateful;

  final Map<String, Submission> submissions = new HashMap<>();

  /** For each run that a producer got a handle to, the answers that named it. */
  final Map<String, List<Receipt>> accepted = new LinkedHashMap<>();

  final Map<String, Execution> executions = new LinkedHashMap<>();
  final Map<String, List<Execution>> executionsByRun = new HashMap<>();
  final Map<String, List<Observed>> observations = new HashMap<>();
  final Map<String, List<Announced>> announcements = new HashMap<>();
  final Map<String, Long> closings = new HashMap<>();
  final List<Injected> faults = new ArrayList<>();
  final List<Refused> refusals = new ArrayList<>();
  final List<String> leftovers = new ArrayList<>();

  /** The executions whose result or error someone has read back from the backend. */
  final Set<String> recorded = new HashSet<>();

  public History(List<Entry> entries, boolean stateful) {
    this.stateful = stateful;
    entries.forEach(this::add);
    executions.values().forEach(execution -> append(executionsByRun, execution.run(), execution));
  }

  /** The accepted runs with no known final state. */
  public List<String> unfinished() {
    return accepted.keySet().stream()
        .filter(run -> ending(run).filter(RunState::isEnded).isEmpty())
        .toList();
  }

  /** The state that the run was left in. A transport alone keeps only its dead letters. */
  Optional<RunState> ending(String run) {
    Optional<RunState> read = last(run).map(Observed::state);
    boolean succeeded =
        !stateful && executionsOf(run).stream().anyMatch(each -> each.endedWith(Ending.RESULT));
    return succeeded ? Optional.of(RunState.SUCCEEDED) : read;
  }

  Optional<Observed> last(String run) {
    return observations.getOrDefault(run, List.of()).stream().filter(Observed::last).findFirst();
  }

  List<Execution> executionsOf(String run) {
    return executionsByRun.getOrDefault(run, List.of());
  }

  /** The submission of one of the jobs that were answered with this accepted run. */
  Submission submissionOf(String run) {
    return submissionOf(requireNonNull(accepted.get(run)).get(0));
  }

  Submission submissionOf(Receipt receipt) {
    return requireNonNull(submissions.get(receipt.job()));
  }

  /** When the job was first submitted. No claim of it can be earlier. */
  long submittedAt(Execution execution) {
    Submission submission = submissions.get(execution.job().origin());
    return submission == null ? execution.start().at() : submission.firstAt;
  }

  private void add(Entry entry) {
    if (entry instanceof Offered offered) {
      for (Job job : offered.jobs()) {
        submissions.computeIfAbsent(job.name(), name -> new Submission(job, offered.at())).tries++;
      }
    } else if (entry instanceof Answered answered) {
      for (Receipt receipt : answered.receipts()) {
        submissionOf(receipt).answeredAt = answered.at();
        submissionOf(receipt).duplicate = receipt.disposition() == Disposition.DUPLICATE;
        append(accepted, receipt.run(), receipt);
      }
    } else if (entry instanceof Started started) {
      executions.put(started.execution(), new Execution(started, null));
      recorded.addAll(started.inputs());
    } else if (entry instanceof Returned returned) {
      executions.computeIfPresent(
          returned.execution(), (id, begun) -> new Execution(begun.start(), returned));
    } else if (entry instanceof Observed observed) {
      append(observations, observed.run(), observed);
      recorded.add(observed.result());
      recorded.addAll(observed.errors());
    } else if (entry instanceof Announced announced) {
      append(announcements, announced.run(), announced);
    } else if (entry instanceof Closing closing) {
      closings.put(closing.worker(), closing.at());
    } else if (entry instanceof Injected fault) {
      faults.add(fault);
    } else if (entry instanceof Refused refused) {
      refusals.add(refused);
    } else if (entry instanceof Leftover leftover) {
      leftovers.add(leftover.what());
    }
  }

  private static <T> void append(Map<String, List<T>> lists, String key, T item) {
    lists.computeIfAbsent(key, unused -> new ArrayList<>(1)).add(item);
  }

  /** A producer's tries to submit one job. Each try can have made a run. */
  static final class Submission {
    final Job job;
    final long firstAt;
    int tries;
    long answeredAt = Long.MAX_VALUE;
    boolean duplicate;

    Submission(Job job, long firstAt) {
      this.job = job;
      this.firstAt = firstAt;
    }
  }
}
