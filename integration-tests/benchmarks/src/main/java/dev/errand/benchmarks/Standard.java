package dev.errand.benchmarks;

import java.util.List;

/** Compares Errand with BullMQ on a bulk submit and drain. */
final class Standard implements Scenario {
  @Override
  public String name() {
    return "standard";
  }

  @Override
  public int defaultRuns() {
    return 100_000;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    return harness.compareWithBullMq(driver -> round(harness.redis(), driver, runs, 0));
  }

  static List<Measurement> round(RedisServer server, DriverProcess driver, int runs, int keys)
      throws Exception {
    driver.ask("open");
    long bytesBefore = server.storedBytes();
    double cpuBefore = server.cpuSeconds();
    long submit = driver.ask(new Request(keys == 0 ? "submit" : "submitKeyed", runs, keys))[0];
    long bytes = server.storedBytes() - bytesBefore;
    long drain = driver.ask("drain", runs)[0];
    double cpu = server.cpuSeconds() - cpuBefore;
    driver.ask("verify", runs);
    driver.ask("close");
    return List.of(
        Measurement.rate("submit", runs, submit),
        Measurement.rate("drain", runs, drain),
        new Measurement("Redis CPU, us/run", cpu * 1e6 / runs),
        new Measurement("bytes/waiting run", (double) bytes / runs));
  }
}
