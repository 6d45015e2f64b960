package dev.errand.benchmarks;

import java.util.List;

/**
 * Compares Errand with BullMQ on submits of one call each: first from 64 concurrent callers, and
 * then a quarter as many submits from one caller.
 */
final class Single implements Scenario {
  @Override
  public String name() {
    return "single";
  }

  @Override
  public int defaultRuns() {
    return 40_000;
  }

  /** The JIT compiler is still busy in the first five rounds. */
  @Override
  public int defaultWarmups() {
    return 6;
  }

  @Override
  public int defaultRounds() {
    return 15;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    return harness.compareWithBullMq(driver -> round(driver, runs));
  }

  private static List<Measurement> round(DriverProcess driver, int runs) throws Exception {
    return List.of(
        rate(driver, "64 callers", runs, 64), rate(driver, "1 caller", (runs + 3) / 4, 1));
  }

  private static Measurement rate(DriverProcess driver, String name, int runs, int callers)
      throws Exception {
    driver.ask("open");
    long nanos = driver.ask(new Request("submitEach", runs, callers))[0];
    driver.ask("close");
    return Measurement.rate(name, runs, nanos);
  }
}
