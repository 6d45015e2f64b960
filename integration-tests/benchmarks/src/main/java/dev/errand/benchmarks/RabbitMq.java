package dev.errand.benchmarks;

import java.util.List;

/** Bulk submit and drain on RabbitMQ alone, beside the bare client on a quorum queue. */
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
  public Table run(Lab lab, int runs) throws Exception {
    List<String> urls = List.of(lab.rabbit().url());
    Side peer = lab.startJava(Product.BARE_CLIENT, urls);
    Side errand = lab.startJava(Product.ERRAND_WITHOUT_STORE, urls);
    return lab.compare(
        new Lab.Contender("Errand", () -> round(lab.rabbit(), errand, runs)),
        new Lab.Contender("bare client", () -> round(lab.rabbit(), peer, runs)));
  }

  private static List<Figure> round(RabbitServer server, Side side, int runs) throws Exception {
    List<Figure> figures = Rates.round(side, runs);
    server.verifyEmpty();
    return figures;
  }
}
