package dev.errand.benchmarks;

import java.util.List;

/** Bulk submit and drain on PostgreSQL, compared with JobRunr at its best settings. */
final class JobRunr implements Scenario {
  @Override
  public String name() {
    return "jobrunr";
  }

  @Override
  public int defaultRuns() {
    return 15_000;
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
    List<String> urls = List.of(harness.postgres().url());
    DriverProcess peer = harness.startJava(Product.JOBRUNR, urls);
    DriverProcess errand = harness.startJava(Product.ERRAND, urls);
    return harness.compare(
        new Harness.Contender("Errand", () -> Rates.round(errand, runs)),
        new Harness.Contender("JobRunr", () -> Rates.round(peer, runs)));
  }
}
