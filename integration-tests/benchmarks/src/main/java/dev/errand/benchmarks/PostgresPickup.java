package dev.errand.benchmarks;

import java.util.List;

/**
 * Pickup on PostgreSQL, compared with db-scheduler at its defaults. 500 runs span one of its polls.
 */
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
  public Table run(Harness harness, int runs) throws Exception {
    List<String> urls = List.of(harness.postgres().url());
    DriverProcess peer = harness.startJava(Product.DB_SCHEDULER, urls);
    DriverProcess errand = harness.startJava(Product.ERRAND, urls);
    return harness.compare(
        new Harness.Contender("Errand", () -> round(errand, runs)),
        new Harness.Contender("db-scheduler", () -> round(peer, runs)));
  }

  private static List<Measurement> round(DriverProcess driver, int runs) throws Exception {
    driver.ask("open");
    long[] times = driver.ask("trickle", runs);
    driver.ask("verify", runs);
    driver.ask("close");
    return List.of(Pickup.percentile(times, 50), Pickup.percentile(times, 99));
  }
}
