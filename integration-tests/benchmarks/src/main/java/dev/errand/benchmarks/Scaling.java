package dev.errand.benchmarks;

/** A fan-out beside one of a tenth of its size. */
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
  public Table run(Lab lab, int runs) throws Exception {
    Side errand = lab.startErrand();
    return lab.compare(
        new Lab.Contender("whole", () -> FanOut.round(lab.redis(), errand, runs)),
        new Lab.Contender("a tenth", () -> FanOut.round(lab.redis(), errand, runs / 10)));
  }
}
