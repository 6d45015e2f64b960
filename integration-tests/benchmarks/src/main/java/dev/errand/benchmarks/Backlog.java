package dev.errand.benchmarks;

import java.util.List;

/** A fresh worker with a small heap drains a long queue, once. */
final class Backlog implements Scenario {
  @Override
  public String name() {
    return "backlog";
  }

  @Override
  public int defaultRuns() {
    return 1_000_000;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    DriverProcess client = harness.startErrand();
    client.ask("open");
    client.ask("submit", runs);

    DriverProcess worker = harness.startErrand("-Xmx128m", "-XX:+ExitOnOutOfMemoryError");
    worker.ask("open");
    long drain = worker.ask("drain", runs)[0];
    long[] heap = worker.ask("heap");
    worker.ask("close");

    client.ask("verify", runs);
    client.ask("close");
    return Table.of(
        "Errand",
        List.of(
            Measurement.rate("drain", runs, drain),
            new Measurement("heap limit, MiB", heap[0] / 1048576.0),
            new Measurement("live heap afterwards, MiB", heap[1] / 1048576.0)));
  }
}
