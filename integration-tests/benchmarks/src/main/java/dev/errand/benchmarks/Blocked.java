package dev.errand.benchmarks;

import java.util.List;

/**
 * Measures plain runs twice: behind an equal number of runs that all wait for one key, and with no
 * such runs in the queue.
 */
final class Blocked implements Scenario {
  @Override
  public String name() {
    return "blocked";
  }

  @Override
  public int defaultRuns() {
    return 100_000;
  }

  /** Results vary by 25% between rounds, so many rounds are needed to show a difference of 10%. */
  @Override
  public int defaultRounds() {
    return 25;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    DriverProcess errand = harness.startErrand();
    return harness.compare(
        new Harness.Contender("with", () -> round(errand, runs, runs)),
        new Harness.Contender("without", () -> round(errand, runs, 0)));
  }

  private static List<Measurement> round(DriverProcess driver, int runs, int blocked)
      throws Exception {
    driver.ask("open");
    driver.ask("block", blocked);
    long submit = driver.ask("submit", runs)[0];
    long drain = driver.ask("drain", runs)[0];
    driver.ask("verify", runs);
    driver.ask("close");
    return List.of(
        Measurement.rate("submit", runs, submit), Measurement.rate("drain", runs, drain));
  }
}
