package dev.errand.benchmarks;

/** Runs that are spread over concurrency keys, one at a time for each, beside plain runs. */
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
  public Table run(Lab lab, int runs) throws Exception {
    Side errand = lab.startErrand();
    return lab.compare(
        new Lab.Contender("keyed", () -> Standard.round(lab.redis(), errand, runs, KEYS)),
        new Lab.Contender("plain", () -> Standard.round(lab.redis(), errand, runs, 0)));
  }
}
