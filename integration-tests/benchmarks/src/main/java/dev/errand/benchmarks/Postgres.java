package dev.errand.benchmarks;

import java.util.List;

/** Bulk submit and drain on PostgreSQL, compared with db-scheduler at its best settings. */
final class Postgres implements Scenario {
  @Override
  public String name() {
    return "postgres";
  }

  @Override
  public int defaultRuns() {
    return 30_000;
  }

  @Override
  public int defaultWarmups() {
    return 4;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    List<String> urls = List.of(harness.postgres().url());
    DriverProcess peer = harness.startJava(Product.DB_SCHEDULER, urls);
    DriverProcess errand = harness.startJava(Product.ERRAND, urls);
    return harness.compare(
        new Harness.Contender("Errand", () -> Rates.round(errand, runs)),
        new Harness.Contender("db-scheduler", () -> Rates.round(peer, runs)));
  }
}
