package dev.errand.benchmarks;

import java.util.Arrays;
import java.util.List;

/** The time from just before a single submit to the start of its handler, compared with BullMQ. */
final class Pickup implements Scenario {
  @Override
  public String name() {
    return "pickup";
  }

  @Override
  public int defaultRuns() {
    return 1_000;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    return harness.compareWithBullMq(driver -> round(driver, runs));
  }

  private static List<Measurement> round(DriverProcess driver, int runs) throws Exception {
    driver.ask("open");
    long[] times = driver.ask("pickup", runs);
    driver.ask("verify", runs);
    driver.ask("close");
    return List.of(percentile(times, 50), percentile(times, 99));
  }

  /** A percentile, by the nearest-rank method. */
  static Measurement percentile(long[] nanos, int percent) {
    long[] sorted = Arrays.stream(nanos).sorted().toArray();
    int rank = (int) ((sorted.length * (long) percent + 99) / 100);
    return new Measurement("p" + percent + ", ms", sorted[rank - 1] / 1e6);
  }
}
