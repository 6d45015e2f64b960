package dev.errand.benchmarks;

import java.util.List;
import java.util.stream.IntStream;

/**
 * Pickup under a steady load, beside BullMQ. Producer and worker are two processes, which read the
 * same monotonic clock.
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
  public Table run(Lab lab, int runs) throws Exception {
    List<Side> bullMq = List.of(lab.startBullMq(), lab.startBullMq());
    List<Side> errand = List.of(lab.startErrand(), lab.startErrand());
    return lab.compare(
        new Lab.Contender("Errand", () -> round(errand.get(0), errand.get(1), runs)),
        new Lab.Contender("BullMQ", () -> round(bullMq.get(0), bullMq.get(1), runs)));
  }

  private static List<Figure> round(Side producer, Side worker, int runs) throws Exception {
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
        Figure.rate("offered", runs, submits[runs - 1] - submits[0]));
  }
}
