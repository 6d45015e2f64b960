package dev.errand.benchmarks;

import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/**
 * The first tenth of a long queue on PostgreSQL, compared with a queue that has only that tenth.
 * Filling the long queue takes most of the time, so its last round also drains the rest of it.
 */
final class PostgresBacklog implements Scenario {
  @Override
  public String name() {
    return "postgres-backlog";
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
    return 9;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    DriverProcess errand = harness.startJava(Product.ERRAND, List.of(harness.postgres().url()));
    int tenth = Math.max(1, runs / 10);
    // A warm-up that costs a tenth of the usual one.
    Rates.round(errand, tenth);

    AtomicInteger callsLeft = new AtomicInteger(harness.callsPerContender());
    AtomicLong whole = new AtomicLong();
    Callable<List<Measurement>> longQueue =
        () -> {
          PartialDrain part = drainFirst(errand, runs, tenth);
          if (callsLeft.decrementAndGet() == 0) {
            whole.set(part.nanos() + errand.ask("drain", runs - part.runs())[0]);
            errand.ask("verify", runs);
          }
          return part.finish(errand);
        };
    Table table =
        harness.compare(
            new Harness.Contender(PartialDrain.name(runs), longQueue),
            new Harness.Contender(
                PartialDrain.name(tenth), () -> drainFirst(errand, tenth, tenth).finish(errand)));
    return table.with(Measurement.rate("whole queue once", runs, whole.get()));
  }

  private static PartialDrain drainFirst(DriverProcess driver, int waiting, int timed)
      throws Exception {
    driver.ask("open");
    return PartialDrain.drain(driver, waiting, timed);
  }
}
