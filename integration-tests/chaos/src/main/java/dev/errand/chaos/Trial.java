package dev.errand.chaos;

import dev.errand.chaos.backend.Fault;
import dev.errand.chaos.check.Verdict;
import dev.errand.chaos.history.Entry.Leftover;
import dev.errand.chaos.node.Node;
import dev.errand.chaos.node.NodeCommand;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** Spreads faults over a number of runs, and then looks at what has become of each. */
final class Trial {
  /** Longer than a trial, so that the audit finds every run. */
  private static final Duration RETENTION = Duration.ofDays(1);

  /**
   * A run that waited for a dead letter starts its own retention only when that letter has gone, so
   * one sweep is not enough.
   */
  private static final int MAX_SWEEPS = 6;

  private final TestEnvironment environment;

  private Trial(TestEnvironment environment) {
    this.environment = environment;
  }

  static Verdict run(TestEnvironment environment, Load load, int runs, int faults, Set<Fault> kinds)
      throws IOException, InterruptedException {
    environment.start(load, RETENTION, false);
    Trial trial = new Trial(environment);
    trial.injectFaults(
        FaultSchedule.generate(load.seed(), faults, environment.faultRunner.possible(kinds)), runs);
    environment.drain();
    trial.audit();
    trial.sweep();
    return Verdict.of(environment.history());
  }

  /** Producers go on until the last fault is over, so each one meets work in progress. */
  private void injectFaults(List<FaultSchedule.ScheduledFault> schedule, int runs)
      throws InterruptedException {
    for (int i = 0; i < schedule.size(); i++) {
      if (!awaitStarted((i + 1L) * runs / (schedule.size() + 1))) {
        return;
      }
      environment.faultRunner.inject(schedule.get(i));
    }
    awaitStarted(runs);
  }

  private boolean awaitStarted(long runs) throws InterruptedException {
    return environment.expectNone(
        "runs to go when the work came to a stop", () -> runs - environment.journals.startedRuns());
  }

  private void audit() throws IOException, InterruptedException {
    NodeProcess auditor = environment.fleet.auditor();
    environment.fleet.askWorkers(NodeCommand.STOP_WORK);
    auditor.ask(NodeCommand.LIST_RUNS);
    if (environment.backend.isStateful()) {
      Files.write(environment.directory.resolve(Node.UNLISTED), environment.history().unfinished());
      auditor.ask(NodeCommand.READ_UNLISTED);
      environment.expectNone(
          "workers that are still listed", () -> auditor.ask(NodeCommand.COUNT_WORKERS));
    }
  }

  /** Lets every retention pass. After that the servers must hold nothing of any run. */
  private void sweep() throws InterruptedException {
    List<String> leftovers = environment.target.leftovers();
    for (int i = 1;
        environment.backend.isStateful() && !leftovers.isEmpty() && i <= MAX_SWEEPS;
        i++) {
      environment.fleet.auditor().ask(NodeCommand.SWEEP, 2L * i * RETENTION.toDays());
      leftovers = environment.target.leftovers();
    }
    leftovers.forEach(what -> environment.journal.write(new Leftover(what)));
  }
}
