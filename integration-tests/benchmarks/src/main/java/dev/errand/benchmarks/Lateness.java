package dev.errand.benchmarks;

import java.util.List;
import java.util.stream.LongStream;

/**
 * How long after their due time delayed runs start, compared with BullMQ. One is due each
 * millisecond.
 */
final class Lateness implements Scenario {
  @Override
  public String name() {
    return "lateness";
  }

  @Override
  public int defaultRuns() {
    return 10_000;
  }

  @Override
  public int defaultWarmups() {
    return 1;
  }

  @Override
  public int defaultRounds() {
    return 3;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    return harness.compareWithBullMq(driver -> round(driver, runs));
  }

  private static List<Measurement> round(DriverProcess driver, int runs) throws Exception {
    driver.ask("open");
    long[] times = driver.ask("lateness", runs);
    driver.ask("verify", runs);
    driver.ask("close");
    return List.of(
        Pickup.percentile(times, 50),
        Pickup.percentile(times, 99),
        new Measurement(
            "early runs", (double) LongStream.of(times).filter(time -> time < 0).count()));
  }
}
