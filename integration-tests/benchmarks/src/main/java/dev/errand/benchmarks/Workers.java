package dev.errand.benchmarks;

import java.util.List;

/** Eight workers beside one that has an eighth of the runs. The handler takes 10 ms. */
final class Workers implements Scenario {
  @Override
  public String name() {
    return "workers";
  }

  @Override
  public int defaultRuns() {
    return 48_000;
  }

  @Override
  public int defaultWarmups() {
    return 2;
  }

  @Override
  public int defaultRounds() {
    return 3;
  }

  @Override
  public Table run(Lab lab, int runs) throws Exception {
    Side errand = lab.startErrand();
    return lab.compare(
        new Lab.Contender("8 workers", () -> round(errand, runs, 8)),
        new Lab.Contender("1 worker", () -> round(errand, (runs + 7) / 8, 1)));
  }

  private static List<Figure> round(Side side, int runs, int workers) throws Exception {
    side.ask("open");
    side.ask("submit", runs);
    long nanos = side.ask(new Request("drainSlowly", runs, workers))[0];
    side.ask("verify", runs);
    side.ask("close");
    return List.of(Figure.rate("drain", runs, nanos));
  }
}
