package dev.errand.benchmarks;

import java.util.List;

/** Bulk submit and drain on RabbitMQ with PostgreSQL as its store, beside PostgreSQL alone. */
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
  public Table run(Lab lab, int runs) throws Exception {
    String store = lab.postgres().url();
    Side paired = lab.startJava(Product.ERRAND, List.of(lab.rabbit().url(), store));
    Side alone = lab.startJava(Product.ERRAND, List.of(store));
    return lab.compare(
        new Lab.Contender("with RabbitMQ", () -> Rates.round(paired, runs)),
        new Lab.Contender("PostgreSQL alone", () -> Rates.round(alone, runs)));
  }
}
