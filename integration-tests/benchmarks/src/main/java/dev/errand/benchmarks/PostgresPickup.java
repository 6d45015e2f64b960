package dev.errand.benchmarks;

import java.util.List;

/** Pickup on PostgreSQL, beside db-scheduler at its defaults. 500 runs span one of its polls. */
final class PostgresPickup implements Scenario {
  @Override
  public String name() {
    return "postgres-pickup";
  }

  @Override
  public int defaultRuns() {
    return 1_000;
  }

  @Override
  public int defaultWarmups() {
    return 0;
  }

  @Override
  public int defaultRounds() {
    return 2;
  }

  @Override
  public Table run(Lab lab, int runs) throws Exception {
    List<String> urls = List.of(lab.postgres().url());
    Side peer = lab.startJava(Product.DB_SCHEDULER, urls);
    Side errand = lab.startJava(Product.ERRAND, urls);
    return lab.compare(
        new Lab.Contender("Errand", () -> round(errand, runs)),
        new Lab.Contender("db-scheduler", () -> round(peer, runs)));
  }

  private static List<Figure> round(Side side, int runs) throws Exception {
    side.ask("open");
    long[] times = side.ask("trickle", runs);
    side.ask("verify", runs);
    side.ask("close");
    return List.of(Pickup.percentile(times, 50), Pickup.percentile(times, 99));
  }
}
