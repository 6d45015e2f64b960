package dev.errand.benchmarks;

import java.util.List;

/**
 * The first tenth of a long queue that has as many runs again scheduled, compared with that tenth
 * alone.
 */
final class Depth implements Scenario {
  @Override
  public String name() {
    return "depth";
  }

  @Override
  public int defaultRuns() {
    return 1_000_000;
  }

  @Override
  public int defaultWarmups() {
    return 0;
  }

  @Override
  public int defaultRounds() {
    return 3;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    DriverProcess errand = harness.startErrand();
    int tenth = Math.max(1, runs / 10);
    // Warm-ups that cost a twentieth of the usual ones.
    for (int i = 0; i < 3; i++) {
      Rates.round(errand, tenth);
    }
    return harness.compare(
        new Harness.Contender(PartialDrain.name(runs), () -> round(errand, runs, runs, tenth)),
        new Harness.Contender(PartialDrain.name(tenth), () -> round(errand, tenth, 0, tenth)));
  }

  private static List<Measurement> round(
      DriverProcess driver, int waiting, int scheduled, int timed) throws Exception {
    driver.ask("open");
    driver.ask("schedule", scheduled);
    return PartialDrain.drain(driver, waiting, timed).finish(driver);
  }
}
