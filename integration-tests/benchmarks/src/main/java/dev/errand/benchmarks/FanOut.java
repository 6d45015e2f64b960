package dev.errand.benchmarks;

import java.util.List;

/** One workflow that fans out and adds the results up, compared with the same BullMQ flow. */
final class FanOut implements Scenario {
  @Override
  public String name() {
    return "fanout";
  }

  @Override
  public int defaultRuns() {
    return 10_000;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    return harness.compareWithBullMq(driver -> round(harness.redis(), driver, runs));
  }

  static List<Measurement> round(RedisServer server, DriverProcess driver, int runs)
      throws Exception {
    driver.ask("open");
    double cpuBefore = server.cpuSeconds();
    long nanos = driver.ask("fanOut", runs)[0];
    double cpu = server.cpuSeconds() - cpuBefore;
    driver.ask("close");
    return List.of(
        Measurement.rate("fan-out", runs, nanos),
        new Measurement("time, ms", nanos / 1e6),
        new Measurement("Redis CPU, ms", cpu * 1e3));
  }
}
