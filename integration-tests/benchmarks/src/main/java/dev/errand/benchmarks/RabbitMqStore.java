package dev.errand.benchmarks;

import java.util.List;

/**
 * Bulk submit and drain on RabbitMQ with PostgreSQL as its store, compared with PostgreSQL alone.
 */
final class RabbitMqStore implements Scenario {
  @Override
  public String name() {
    return "rabbitmq-store";
  }

  @Override
  public int defaultRuns() {
    return 30_000;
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
    String store = harness.postgres().url();
    DriverProcess paired =
        harness.startJava(Product.ERRAND, List.of(harness.rabbit().url(), store));
    DriverProcess alone = harness.startJava(Product.ERRAND, List.of(store));
    return harness.compare(
        new Harness.Contender("with RabbitMQ", () -> Rates.round(paired, runs)),
        new Harness.Contender("PostgreSQL alone", () -> Rates.round(alone, runs)));
  }
}
