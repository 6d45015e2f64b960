package dev.errand.benchmarks;

import java.time.Duration;
import java.util.List;

/** What a worker sends to Redis while it has no work, beside BullMQ. */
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
  public Table run(Lab lab, int runs) throws Exception {
    return lab.compareWithBullMq(side -> round(lab.redis(), side, runs));
  }

  private static List<Figure> round(RedisServer server, Side side, int runs) throws Exception {
    side.ask("open");
    side.ask("serve", runs);
    long first = server.reads();
    long before = server.reads();
    Thread.sleep(WATCH.toMillis());
    long reads = server.reads() - before - (before - first);
    // A worker that sends nothing because it is dead would not run these.
    side.ask("submit", runs);
    side.ask("collect");
    side.ask("verify", runs);
    side.ask("close");
    return List.of(new Figure("requests/s", (double) reads / WATCH.toSeconds()));
  }
}
