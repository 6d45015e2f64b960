package dev.errand.benchmarks;

import java.util.List;

/** Bulk submit and drain on PostgreSQL, beside JobRunr at its best settings. */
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
  public Table run(Lab lab, int runs) throws Exception {
    List<String> urls = List.of(lab.postgres().url());
    Side peer = lab.startJava(Product.JOBRUNR, urls);
    Side errand = lab.startJava(Product.ERRAND, urls);
    return lab.compare(
        new Lab.Contender("Errand", () -> Rates.round(errand, runs)),
        new Lab.Contender("JobRunr", () -> Rates.round(peer, runs)));
  }
}
