package dev.errand.benchmarks;

import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** What one figure of one scenario should reach. */
record Target(String measure, String scenario, String figure, Rule rule, double bound) {
  private static final String DRAIN = "drain, runs/s";
  private static final String SUBMIT = "submit, runs/s";
  private static final String P50 = "p50, ms";
  private static final String P99 = "p99, ms";

  private static final List<Target> ALL =
      List.of(
          atLeast("Redis drain, to BullMQ", "standard", DRAIN, 3.5),
          atLeast("Redis bulk submit, to BullMQ", "standard", SUBMIT, 5),
          atLeast("Single submits, 1 caller, to BullMQ", "single", "1 caller, runs/s", 1),
          atLeast("Single submits, 64 callers, to BullMQ", "single", "64 callers, runs/s", 2),
          atMost("Pickup p50, idle, to BullMQ", "pickup", P50, 1),
          atMost("Pickup p99, idle, to BullMQ", "pickup", P99, 1),
          atMost("Pickup p50, 5,000/s, to BullMQ", "pickup-busy", P50, 1),
          atMost("Pickup p99, 5,000/s, to BullMQ", "pickup-busy", P99, 1),
          new Target("Lateness p99, ms", "lateness", P99, Rule.UNDER, 20),
          new Target("Delayed runs that were early", "lateness", "early runs", Rule.NONE, 0),
          atMost("Redis CPU a run, to BullMQ", "standard", "Redis CPU, us/run", 1.0 / 3),
          atMost("Bytes a waiting run, to BullMQ", "standard", "bytes/waiting run", 0.6),
          atLeast("PostgreSQL drain, to db-scheduler", "postgres", DRAIN, 3),
          atLeast("RabbitMQ drain, to the bare client", "rabbitmq", DRAIN, 0.8),
          atLeast("RabbitMQ submit, to the bare client", "rabbitmq", SUBMIT, 0.8),
          atLeast("8 workers, to 1", "workers", DRAIN, 7.5),
          atLeast("Drain of a deep queue, to a short one", "depth", DRAIN, 0.85),
          new Target("Requests a second when idle", "idle", "requests/s", Rule.UNDER, 2),
          new Target("Redis drain, to a bare stream", "stream", DRAIN, Rule.SHOWN, 0),
          new Target("Redis bulk submit, to a bare stream", "stream", SUBMIT, Rule.SHOWN, 0));

  /** How a figure is held to its bound. */
  enum Rule {
    /** The ratio of the medians. */
    AT_LEAST,
    /** The ratio of the medians. */
    AT_MOST,
    /** Errand's own median. */
    UNDER,
    /** Errand's own figure is 0 in every round. */
    NONE,
    /** The ratio has no bound. */
    SHOWN
  }

  /** A target with what was measured for it. */
  record Result(Target target, Comparison figure) {
    private List<String> row() {
      Rule rule = target.rule();
      String bound =
          BigDecimal.valueOf(target.bound())
              .round(new MathContext(2))
              .stripTrailingZeros()
              .toPlainString();
      boolean own = rule == Rule.UNDER || rule == Rule.NONE;
      String range =
          Measurement.format(figure.values().getMin())
              + "-"
              + Measurement.format(figure.values().getMax());
      return List.of(
          target.measure(),
          own ? Measurement.format(figure.subject()) : Comparison.format(figure.ratio()),
          own ? range : figure.ratioRange(),
          switch (rule) {
            case AT_LEAST -> "at least " + bound;
            case AT_MOST -> "at most " + bound;
            case UNDER -> "under " + bound;
            case NONE -> "none";
            case SHOWN -> "";
          },
          switch (rule) {
            case AT_LEAST -> verdict(figure.ratio() >= target.bound());
            case AT_MOST -> verdict(figure.ratio() <= target.bound());
            case UNDER -> verdict(figure.subject() < target.bound());
            case NONE -> verdict(figure.values().getMax() == 0);
            case SHOWN -> "";
          });
    }

    private static String verdict(boolean met) {
      return met ? "met" : "MISSED";
    }
  }

  /** The names of the scenarios that have a target. */
  static List<String> scenarios() {
    return ALL.stream().map(Target::scenario).distinct().toList();
  }

  /** The targets of the scenarios that have a table, by their names. */
  static List<Result> judge(Map<String, Table> tables) {
    List<Result> results = new ArrayList<>();
    for (Target target : ALL) {
      Table table = tables.get(target.scenario());
      if (table != null) {
        results.add(new Result(target, table.comparison(target.figure())));
      }
    }
    return results;
  }

  static Table table(List<Result> results) {
    List<List<String>> rows = new ArrayList<>();
    rows.add(List.of("measure", "median", "by round", "target", ""));
    results.forEach(result -> rows.add(result.row()));
    return new Table(rows, List.of());
  }

  private static Target atLeast(String measure, String scenario, String figure, double ratio) {
    return new Target(measure, scenario, figure, Rule.AT_LEAST, ratio);
  }

  private static Target atMost(String measure, String scenario, String figure, double ratio) {
    return new Target(measure, scenario, figure, Rule.AT_MOST, ratio);
  }
}
