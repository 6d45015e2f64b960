package dev.errand.benchmarks;

import java.util.List;

/** Submits of one call each, by 64 callers and then a quarter as many by one, beside BullMQ. */
final class Single implements Scenario {
  @Override
  public String name() {
    return "single";
  }

  @Override
  public int defaultRuns() {
    return 40_000;
  }

  /** The JIT compiler is still busy in the first five. */
  @Override
  public int defaultWarmups() {
    return 6;
  }

  @Override
  public int defaultRounds() {
    return 15;
  }

  @Override
  public Table run(Lab lab, int runs) throws Exception {
    return lab.compareWithBullMq(side -> round(side, runs));
  }

  private static List<Figure> round(Side side, int runs) throws Exception {
    return List.of(rate(side, "64 callers", runs, 64), rate(side, "1 caller", (runs + 3) / 4, 1));
  }

  private static Figure rate(Side side, String name, int runs, int callers) throws Exception {
    side.ask("open");
    long nanos = side.ask(new Request("submitEach", runs, callers))[0];
    side.ask("close");
    return Figure.rate(name, runs, nanos);
  }
}
