package dev.errand.chaos;

import dev.errand.chaos.backend.Fault;
import dev.errand.chaos.check.Trend;
import dev.errand.chaos.check.Verdict;
import dev.errand.chaos.history.Entry.Sampled;
import dev.errand.chaos.node.Order;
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
  /** These end no process, whose growth would end with it. */
  private static final Set<Fault> SURVIVABLE =
      EnumSet.of(Fault.FREEZE, Fault.CLOSE, Fault.SKEW, Fault.LOST_REPLY, Fault.DISCONNECT);

  private static final int SAMPLES = 40;

  static Soak run(
      Stage stage, Load load, Duration length, Duration retention, int faults, Set<Fault> kinds)
      throws IOException, InterruptedException {
    stage.start(load, retention, true);
    Set<Fault> possible = new HashSet<>(stage.saboteur.possible(kinds));
    possible.retainAll(SURVIVABLE);
    List<FaultSchedule.Blow> blows = FaultSchedule.deal(load.seed(), faults, possible);
    long began = System.nanoTime();
    for (int i = 0; i < SAMPLES; i++) {
      blows
          .subList(blows.size() * i / SAMPLES, blows.size() * (i + 1) / SAMPLES)
          .forEach(stage.saboteur::inject);
      stage.saboteur.finish();
      TimeUnit.NANOSECONDS.sleep(began + length.toNanos() / SAMPLES * (i + 1) - System.nanoTime());
      stage.fleet.sample();
      stage
          .target
          .gauges()
          .forEach(
              (gauge, value) ->
                  stage.journal.write(new Sampled(System.nanoTime(), "server", gauge, value)));
    }
    stage.drain();
    if (!stage.backend.isStateful()) {
      stage.fleet.auditor().ask(Order.LIST_RUNS);
    }
    return new Soak(Verdict.of(stage.history()), Trend.of(stage.journals.entries()));
  }

  boolean passed() {
    return verdict.violations().isEmpty() && trends.stream().allMatch(Trend::isFlat);
  }
}
