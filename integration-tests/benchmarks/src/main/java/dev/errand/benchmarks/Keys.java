package dev.errand.benchmarks;

/** Runs that are spread over concurrency keys, one at a time for each, compared with plain runs. */
final class Keys implements Scenario {
  private static final int KEYS = 1_000;

  @Override
  public String name() {
    return "keys";
  }

  @Override
  public int defaultRuns() {
    return 100_000;
  }

  @Override
  public int defaultRounds() {
    return 15;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    DriverProcess errand = harness.startErrand();
    return harness.compare(
        new Harness.Contender("keyed", () -> Standard.round(harness.redis(), errand, runs, KEYS)),
        new Harness.Contender("plain", () -> Standard.round(harness.redis(), errand, runs, 0)));
  }
}
