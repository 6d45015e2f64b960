package dev.errand.benchmarks;

import java.util.Arrays;
import java.util.List;

/** The time from just before a single submit to the start of its handler, beside BullMQ. */
final class Pickup implements Scenario {
  @Override
  public String name() {
    return "pickup";
  }

  @Override
  public int defaultRuns() {
    return 1_000;
  }

  @Override
  public Table run(Lab lab, int runs) throws Exception {
    return lab.compareWithBullMq(side -> round(side, runs));
  }

  private static List<Figure> round(Side side, int runs) throws Exception {
    side.ask("open");
    long[] times = side.ask("pickup", runs);
    side.ask("verify", runs);
    side.ask("close");
    return List.of(percentile(times, 50), percentile(times, 99));
  }

  /** By nearest rank. */
  static Figure percentile(long[] nanos, int percent) {
    long[] sorted = Arrays.stream(nanos).sorted().toArray();
    int rank = (int) ((sorted.length * (long) percent + 99) / 100);
    return new Figure("p" + percent + ", ms", sorted[rank - 1] / 1e6);
  }
}
