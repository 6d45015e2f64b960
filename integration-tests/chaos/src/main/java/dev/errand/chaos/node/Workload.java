package dev.errand.chaos.node;

import dev.errand.chaos.history.Job;
import dev.errand.chaos.history.Kind;
import dev.errand.chaos.history.Policy;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An endless sequence of jobs, which follows from a seed. */
final class Workload {
  /** Few enough that calls meet at them. */
  private static final int KEYS = 10;

  private static final int TENANTS = 200;

  /** Each kind as often as it should be drawn. */
  private static final List<Kind> STATELESS_MIX =
      mix(Map.of(Kind.PLAIN, 3, Kind.DELAYED, 1, Kind.FLAKY, 2));

  private static final List<Kind> FULL_MIX =
      mix(
          Map.ofEntries(
              Map.entry(Kind.PLAIN, 36),
              Map.entry(Kind.DELAYED, 12),
              Map.entry(Kind.FLAKY, 28),
              Map.entry(Kind.KEYED, 8),
              Map.entry(Kind.REPLACING, 4),
              Map.entry(Kind.LIMITED, 2),
              Map.entry(Kind.ORDERED, 2),
              Map.entry(Kind.RATED, 1),
              Map.entry(Kind.CHAINED, 3),
              Map.entry(Kind.CANCELLED, 2),
              Map.entry(Kind.WORKFLOW, 2)));

  private final SplittableRandom random;
  private final List<Kind> mix;
  private long number;

  /** Producers with different indexes have different jobs. */
  Workload(long seed, int index, boolean stateful) {
    this.number = index * 1_000_000_000L;
    this.random = new SplittableRandom(seed + number);
    this.mix = stateful ? FULL_MIX : STATELESS_MIX;
  }

  /** The parts of the next number. A part comes after those that it needs. */
  List<Job> next() {
    number++;
    Kind kind = mix.get(random.nextInt(mix.size()));
    return switch (kind) {
      case PLAIN -> List.of(job(0, kind, "", 0, random.nextInt(50) == 0 ? 300 : 0, 0));
      case DELAYED -> List.of(job(0, kind, "", random.nextInt(20, 2000), 0, 0));
      case FLAKY -> List.of(job(0, kind, "", 0, 0, failures()));
      case KEYED, REPLACING -> List.of(job(0, kind, "key-" + random.nextInt(KEYS), 0, busy(), 0));
      case LIMITED -> burst(kind, "tenant-" + random.nextInt(TENANTS), 5, false);
      case ORDERED -> burst(kind, "line-" + number, 3, true);
      case RATED -> burst(kind, "bucket-" + number, 5, false);
      case CHAINED ->
          List.of(chained(0, failures()), chained(1, 0, 0), chained(2, 0, 0), chained(3, 0, 1, 2));
      case CANCELLED -> List.of(job(0, kind, "", random.nextInt(200), 50, 0));
      case WORKFLOW, STEP -> List.of(job(0, Kind.WORKFLOW, "", 0, busy(), 0));
    };
  }

  private List<Job> burst(Kind kind, String group, int size, boolean flaky) {
    return IntStream.range(0, size)
        .mapToObj(part -> job(part, kind, group, 0, busy(), flaky ? failures() : 0))
        .toList();
  }

  private Job job(int part, Kind kind, String group, int delay, int busy, int failures) {
    return new Job(number, part, kind, group, delay, busy, failures, List.of());
  }

  private Job chained(int part, int failures, Integer... after) {
    return new Job(number, part, Kind.CHAINED, "", 0, busy(), failures, List.of(after));
  }

  private int busy() {
    return random.nextInt(2, 30);
  }

  /** Draws now how many attempts fail, so that a repeated attempt has the same outcome. */
  private int failures() {
    int failures = 0;
    while (random.nextDouble() < Policy.FAILURE_RATE) {
      failures++;
    }
    return failures;
  }

  private static List<Kind> mix(Map<Kind, Integer> weights) {
    return Stream.of(Kind.values())
        .flatMap(kind -> Collections.nCopies(weights.getOrDefault(kind, 0), kind).stream())
        .toList();
  }
}
