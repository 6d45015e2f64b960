package dev.errand.benchmarks;

import java.time.Duration;
import java.util.List;

/** What a worker sends to Redis while it has no work, compared with BullMQ. */
final class Idle implements Scenario {
  private static final Duration WATCH = Duration.ofSeconds(20);

  @Override
  public String name() {
    return "idle";
  }

  @Override
  public int defaultRuns() {
    return 1;
  }

  @Override
  public int defaultWarmups() {
    return 0;
  }

  @Override
  public int defaultRounds() {
    return 1;
  }

  @Override
  public Table run(Harness harness, int runs) throws Exception {
    return harness.compareWithBullMq(driver -> round(harness.redis(), driver, runs));
  }

  private static List<Measurement> round(RedisServer server, DriverProcess driver, int runs)
      throws Exception {
    driver.ask("open");
    driver.ask("serve", runs);
    long first = server.reads();
    long before = server.reads();
    Thread.sleep(WATCH.toMillis());
    long reads = server.reads() - before - (before - first);
    // A worker that sends nothing because it is dead would not run these.
    driver.ask("submit", runs);
    driver.ask("collect");
    driver.ask("verify", runs);
    driver.ask("close");
    return List.of(new Measurement("requests/s", (double) reads / WATCH.toSeconds()));
  }
}
