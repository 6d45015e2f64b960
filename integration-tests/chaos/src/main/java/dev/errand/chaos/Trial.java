package dev.errand.chaos;

import dev.errand.chaos.backend.Fault;
import dev.errand.chaos.check.Verdict;
import dev.errand.chaos.history.Entry.Leftover;
import dev.errand.chaos.node.Node;
import dev.errand.chaos.node.Order;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.Set;

/** Spreads faults over a number of runs, and then looks at what has become of each. */
final class Trial {
  /** Longer than a trial, so that the audit finds every run. */
  private static final Duration RETENTION = Duration.ofDays(1);

  /** What waited for a dead letter begins its own retention when that has gone. */
  private static final int MOST_SWEEPS = 6;

  private final Stage stage;

  private Trial(Stage stage) {
    this.stage = stage;
  }

  static Verdict run(Stage stage, Load load, int runs, int faults, Set<Fault> kinds)
      throws IOException, InterruptedException {
    stage.start(load, RETENTION, false);
    Trial trial = new Trial(stage);
    trial.strike(FaultSchedule.deal(load.seed(), faults, stage.saboteur.possible(kinds)), runs);
    stage.drain();
    trial.audit();
    trial.sweep();
    return Verdict.of(stage.history());
  }

  /** Producers go on until the last fault is over, so each one meets work in progress. */
  private void strike(List<FaultSchedule.Blow> blows, int runs) throws InterruptedException {
    for (int i = 0; i < blows.size(); i++) {
      if (!awaitStarted((i + 1L) * runs / (blows.size() + 1))) {
        return;
      }
      stage.saboteur.inject(blows.get(i));
    }
    awaitStarted(runs);
  }

  private boolean awaitStarted(long runs) throws InterruptedException {
    return stage.expectNone(
        "runs to go when the work came to a stop", () -> runs - stage.journals.startedRuns());
  }

  private void audit() throws IOException, InterruptedException {
    NodeProcess auditor = stage.fleet.auditor();
    stage.fleet.askWorkers(Order.STOP_WORK);
    auditor.ask(Order.LIST_RUNS);
    if (stage.backend.isStateful()) {
      Files.write(stage.directory.resolve(Node.UNLISTED), stage.history().unfinished());
      auditor.ask(Order.READ_UNLISTED);
      stage.expectNone("workers that are still listed", () -> auditor.ask(Order.COUNT_WORKERS));
    }
  }

  /** Lets every retention pass. After that the servers must hold nothing of any run. */
  private void sweep() throws InterruptedException {
    List<String> leftovers = stage.target.leftovers();
    for (int i = 1; stage.backend.isStateful() && !leftovers.isEmpty() && i <= MOST_SWEEPS; i++) {
      stage.fleet.auditor().ask(Order.SWEEP, 2L * i * RETENTION.toDays());
      leftovers = stage.target.leftovers();
    }
    leftovers.forEach(what -> stage.journal.write(new Leftover(what)));
  }
}
