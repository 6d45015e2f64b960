package dev.errand.benchmarks;

import java.util.List;

/** Plain runs with and without as many others that wait for one key, ahead of them in the queue. */
final class Blocked implements Scenario {
  @Override
  public String name() {
    return "blocked";
  }

  @Override
  public int defaultRuns() {
    return 100_000;
  }

  /** Rounds differ by a quarter, so it takes many to show a difference of a tenth. */
  @Override
  public int defaultRounds() {
    return 25;
  }

  @Override
  public Table run(Lab lab, int runs) throws Exception {
    Side errand = lab.startErrand();
    return lab.compare(
        new Lab.Contender("with", () -> round(errand, runs, runs)),
        new Lab.Contender("without", () -> round(errand, runs, 0)));
  }

  private static List<Figure> round(Side side, int runs, int blocked) throws Exception {
    side.ask("open");
    side.ask("block", blocked);
    long submit = side.ask("submit", runs)[0];
    long drain = side.ask("drain", runs)[0];
    side.ask("verify", runs);
    side.ask("close");
    return List.of(Figure.rate("submit", runs, submit), Figure.rate("drain", runs, drain));
  }
}
