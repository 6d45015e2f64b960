package dev.errand.benchmarks;

import java.util.List;

/** Eight workers, compared with one that has an eighth of the runs. The handler takes 10 ms. */
final class Workers implements Scenario {
  @Override
  public String name() {
    return "workers";
  }

  @Override
  public int defaultRuns() {
    return 48_000;
  }

  @Override
  public int defaultWarmups() {
    return 2;
  }

  @Override
  public int defaultRounds() {
    return 3;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    DriverProcess errand = harness.startErrand();
    return harness.compare(
        new Harness.Contender("8 workers", () -> round(errand, runs, 8)),
        new Harness.Contender("1 worker", () -> round(errand, (runs + 7) / 8, 1)));
  }

  private static List<Measurement> round(DriverProcess driver, int runs, int workers)
      throws Exception {
    driver.ask("open");
    driver.ask("submit", runs);
    long nanos = driver.ask(new Request("drainSlowly", runs, workers))[0];
    driver.ask("verify", runs);
    driver.ask("close");
    return List.of(Measurement.rate("drain", runs, nanos));
  }
}
