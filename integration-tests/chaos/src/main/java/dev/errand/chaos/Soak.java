package dev.errand.chaos;

import dev.errand.chaos.backend.Fault;
import dev.errand.chaos.check.Trend;
import dev.errand.chaos.check.Verdict;
import dev.errand.chaos.history.Entry.Sampled;
import dev.errand.chaos.node.NodeCommand;
import java.io.IOException;
import java.time.Duration;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * A long, steady load on processes that live through it, to see whether anything grows.
 *
 * @param verdict what the checker found
 * @param trends how each gauge moved
 */
record Soak(Verdict verdict, List<Trend> trends) {
  /** Faults that end no process, since a restart would hide a leak. */
  private static final Set<Fault> SURVIVABLE =
      EnumSet.of(Fault.FREEZE, Fault.CLOSE, Fault.SKEW, Fault.LOST_REPLY, Fault.DISCONNECT);

  private static final int SAMPLES = 40;

  static Soak run(
      TestEnvironment environment,
      Load load,
      Duration length,
      Duration retention,
      int faults,
      Set<Fault> kinds)
      throws IOException, InterruptedException {
    environment.start(load, retention, true);
    Set<Fault> possible = new HashSet<>(environment.faultRunner.possible(kinds));
    possible.retainAll(SURVIVABLE);
    List<FaultSchedule.ScheduledFault> schedule =
        FaultSchedule.generate(load.seed(), faults, possible);
    long began = System.nanoTime();
    for (int i = 0; i < SAMPLES; i++) {
      schedule
          .subList(schedule.size() * i / SAMPLES, schedule.size() * (i + 1) / SAMPLES)
          .forEach(environment.faultRunner::inject);
      environment.faultRunner.finish();
      TimeUnit.NANOSECONDS.sleep(began + length.toNanos() / SAMPLES * (i + 1) - System.nanoTime());
      environment.fleet.sample();
      environment
          .target
          .gauges()
          .forEach(
              (gauge, value) ->
                  environment.journal.write(
                      new Sampled(System.nanoTime(), "server", gauge, value)));
    }
    environment.drain();
    if (!environment.backend.isStateful()) {
      environment.fleet.auditor().ask(NodeCommand.LIST_RUNS);
    }
    return new Soak(Verdict.of(environment.history()), Trend.of(environment.journals.entries()));
  }

  boolean passed() {
    return verdict.violations().isEmpty() && trends.stream().allMatch(Trend::isFlat);
  }
}
