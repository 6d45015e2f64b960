package dev.errand.benchmarks;

import java.util.List;

/** Bulk submit and drain on RabbitMQ alone, compared with the bare client on a quorum queue. */
final class RabbitMq implements Scenario {
  @Override
  public String name() {
    return "rabbitmq";
  }

  @Override
  public int defaultRuns() {
    return 100_000;
  }

  /** A drain takes under a second, and the JIT compiler is still busy in the first five. */
  @Override
  public int defaultWarmups() {
    return 6;
  }

  @Override
  public int defaultRounds() {
    return 21;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    List<String> urls = List.of(harness.rabbit().url());
    DriverProcess peer = harness.startJava(Product.BARE_CLIENT, urls);
    DriverProcess errand = harness.startJava(Product.ERRAND_WITHOUT_STORE, urls);
    return harness.compare(
        new Harness.Contender("Errand", () -> round(harness.rabbit(), errand, runs)),
        new Harness.Contender("bare client", () -> round(harness.rabbit(), peer, runs)));
  }

  private static List<Measurement> round(RabbitServer server, DriverProcess driver, int runs)
      throws Exception {
    List<Measurement> figures = Rates.round(driver, runs);
    server.verifyEmpty();
    return figures;
  }
}
