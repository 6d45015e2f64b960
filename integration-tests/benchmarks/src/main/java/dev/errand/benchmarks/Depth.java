package dev.errand.benchmarks;

import java.util.List;

/**
 * The first tenth of a long queue that has as many runs again scheduled, beside that tenth alone.
 */
final class Depth implements Scenario {
  @Override
  public String name() {
    return "depth";
  }

  @Override
  public int defaultRuns() {
    return 1_000_000;
  }

  @Override
  public int defaultWarmups() {
    return 0;
  }

  @Override
  public int defaultRounds() {
    return 3;
  }

  @Override
  public Table run(Lab lab, int runs) throws Exception {
    Side errand = lab.startErrand();
    int tenth = Math.max(1, runs / 10);
    // Warm-ups that cost a twentieth of the usual ones.
    for (int i = 0; i < 3; i++) {
      Rates.round(errand, tenth);
    }
    return lab.compare(
        new Lab.Contender(FirstPart.name(runs), () -> round(errand, runs, runs, tenth)),
        new Lab.Contender(FirstPart.name(tenth), () -> round(errand, tenth, 0, tenth)));
  }

  private static List<Figure> round(Side side, int waiting, int scheduled, int timed)
      throws Exception {
    side.ask("open");
    side.ask("schedule", scheduled);
    return FirstPart.drain(side, waiting, timed).finish(side);
  }
}
