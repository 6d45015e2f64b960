package dev.errand.benchmarks;

import java.util.List;

/** Bulk submit and drain, beside BullMQ. */
final class Standard implements Scenario {
  @Override
  public String name() {
    return "standard";
  }

  @Override
  public int defaultRuns() {
    return 100_000;
  }

  @Override
  public Table run(Lab lab, int runs) throws Exception {
    return lab.compareWithBullMq(side -> round(lab.redis(), side, runs, 0));
  }

  static List<Figure> round(RedisServer server, Side side, int runs, int keys) throws Exception {
    side.ask("open");
    long bytesBefore = server.storedBytes();
    double cpuBefore = server.cpuSeconds();
    long submit = side.ask(new Request(keys == 0 ? "submit" : "submitKeyed", runs, keys))[0];
    long bytes = server.storedBytes() - bytesBefore;
    long drain = side.ask("drain", runs)[0];
    double cpu = server.cpuSeconds() - cpuBefore;
    side.ask("verify", runs);
    side.ask("close");
    return List.of(
        Figure.rate("submit", runs, submit),
        Figure.rate("drain", runs, drain),
        new Figure("Redis CPU, us/run", cpu * 1e6 / runs),
        new Figure("bytes/waiting run", (double) bytes / runs));
  }
}
