package dev.errand.benchmarks;

/** A fan-out, compared with one of a tenth of its size. */
final class Scaling implements Scenario {
  @Override
  public String name() {
    return "scaling";
  }

  @Override
  public int defaultRuns() {
    return 100_000;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    DriverProcess errand = harness.startErrand();
    return harness.compare(
        new Harness.Contender("whole", () -> FanOut.round(harness.redis(), errand, runs)),
        new Harness.Contender("a tenth", () -> FanOut.round(harness.redis(), errand, runs / 10)));
  }
}
