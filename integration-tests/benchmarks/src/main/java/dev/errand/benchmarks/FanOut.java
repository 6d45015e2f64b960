package dev.errand.benchmarks;

import java.util.List;

/** One workflow that fans out and adds the results up, beside the same BullMQ flow. */
final class FanOut implements Scenario {
  @Override
  public String name() {
    return "fanout";
  }

  @Override
  public int defaultRuns() {
    return 10_000;
  }

  @Override
  public Table run(Lab lab, int runs) throws Exception {
    return lab.compareWithBullMq(side -> round(lab.redis(), side, runs));
  }

  static List<Figure> round(RedisServer server, Side side, int runs) throws Exception {
    side.ask("open");
    double cpuBefore = server.cpuSeconds();
    long nanos = side.ask("fanOut", runs)[0];
    double cpu = server.cpuSeconds() - cpuBefore;
    side.ask("close");
    return List.of(
        Figure.rate("fan-out", runs, nanos),
        new Figure("time, ms", nanos / 1e6),
        new Figure("Redis CPU, ms", cpu * 1e3));
  }
}
