package dev.errand.benchmarks;

import java.util.List;

/** Bulk submit and drain on PostgreSQL, beside db-scheduler at its best settings. */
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
  public Table run(Lab lab, int runs) throws Exception {
    List<String> urls = List.of(lab.postgres().url());
    Side peer = lab.startJava(Product.DB_SCHEDULER, urls);
    Side errand = lab.startJava(Product.ERRAND, urls);
    return lab.compare(
        new Lab.Contender("Errand", () -> Rates.round(errand, runs)),
        new Lab.Contender("db-scheduler", () -> Rates.round(peer, runs)));
  }
}
