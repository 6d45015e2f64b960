package dev.errand.benchmarks;

import java.util.List;
import java.util.stream.LongStream;

/** How long after their due time delayed runs start, beside BullMQ. One is due each millisecond. */
final class Lateness implements Scenario {
  @Override
  public String name() {
    return "lateness";
  }

  @Override
  public int defaultRuns() {
    return 10_000;
  }

  @Override
  public int defaultWarmups() {
    return 1;
  }

  @Override
  public int defaultRounds() {
    return 3;
  }

  @Override
  public Table run(Lab lab, int runs) throws Exception {
    return lab.compareWithBullMq(side -> round(side, runs));
  }

  private static List<Figure> round(Side side, int runs) throws Exception {
    side.ask("open");
    long[] times = side.ask("lateness", runs);
    side.ask("verify", runs);
    side.ask("close");
    return List.of(
        Pickup.percentile(times, 50),
        Pickup.percentile(times, 99),
        new Figure("early runs", (double) LongStream.of(times).filter(time -> time < 0).count()));
  }
}
