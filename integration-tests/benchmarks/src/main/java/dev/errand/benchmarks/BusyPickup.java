package dev.errand.benchmarks;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Pickup under a steady load, compared with BullMQ. Producer and worker are two processes, which
 * read the same monotonic clock.
 */
final class BusyPickup implements Scenario {
  private static final int PER_SECOND = 5_000;

  @Override
  public String name() {
    return "pickup-busy";
  }

  @Override
  public int defaultRuns() {
    return 15_000;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    List<DriverProcess> bullMq = List.of(harness.startBullMq(), harness.startBullMq());
    List<DriverProcess> errand = List.of(harness.startErrand(), harness.startErrand());
    return harness.compare(
        new Harness.Contender("Errand", () -> round(errand.get(0), errand.get(1), runs)),
        new Harness.Contender("BullMQ", () -> round(bullMq.get(0), bullMq.get(1), runs)));
  }

  private static List<Measurement> round(DriverProcess producer, DriverProcess worker, int runs)
      throws Exception {
    producer.ask("open");
    worker.ask("open");
    worker.ask("serve", runs);
    long[] submits = producer.ask(new Request("pace", runs, PER_SECOND));
    long[] starts = worker.ask("collect");
    worker.ask("close");
    producer.ask("verify", runs);
    producer.ask("close");
    long[] times = IntStream.range(0, runs).mapToLong(n -> starts[n] - submits[n]).toArray();
    return List.of(
        Pickup.percentile(times, 50),
        Pickup.percentile(times, 99),
        Measurement.rate("offered", runs, submits[runs - 1] - submits[0]));
  }
}
