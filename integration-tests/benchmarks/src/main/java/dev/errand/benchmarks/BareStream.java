package dev.errand.benchmarks;

import java.util.List;

/** Bulk submit and drain, compared with a Redis stream with nothing on top. */
final class BareStream implements Scenario {
  @Override
  public String name() {
    return "stream";
  }

  @Override
  public int defaultRuns() {
    return 100_000;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    DriverProcess stream = harness.startJava(Product.BARE_STREAM, List.of(harness.redis().url()));
    DriverProcess errand = harness.startErrand();
    return harness.compare(
        new Harness.Contender("Errand", () -> Rates.round(errand, runs)),
        new Harness.Contender("bare stream", () -> Rates.round(stream, runs)));
  }
}
