package dev.errand.benchmarks;

import java.util.List;

/** Bulk submit and drain, beside a Redis stream with nothing on top. */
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
  public Table run(Lab lab, int runs) throws Exception {
    Side stream = lab.startJava(Product.BARE_STREAM, List.of(lab.redis().url()));
    Side errand = lab.startErrand();
    return lab.compare(
        new Lab.Contender("Errand", () -> Rates.round(errand, runs)),
        new Lab.Contender("bare stream", () -> Rates.round(stream, runs)));
  }
}
