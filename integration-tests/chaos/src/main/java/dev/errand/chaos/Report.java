package dev.errand.chaos;

import dev.errand.chaos.backend.Backend;
import dev.errand.chaos.check.RetryShare;
import dev.errand.chaos.check.Trend;
import dev.errand.chaos.check.Verdict;
import dev.errand.chaos.check.Violation;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Prints what trials and soaks found. */
final class Report {
  private static final int EXAMPLES = 5;

  private final PrintWriter out;

  Report(PrintWriter out) {
    this.out = out;
  }

  void trial(Backend backend, long seed, Verdict verdict, Duration took) {
    line(
        "%s, seed %d: %,d runs, %d faults, %d violations, %d s",
        backend,
        seed,
        verdict.runs(),
        verdict.faults().values().stream().mapToLong(Long::longValue).sum(),
        verdict.violations().size(),
        took.toSeconds());
    line(
        "  faults: %s",
        verdict.faults().isEmpty()
            ? "none"
            : verdict.faults().entrySet().stream()
                .map(fault -> fault.getValue() + " " + fault.getKey())
                .collect(Collectors.joining(", ")));
    line(
        "  effects: %,d attempts repeated, %,d submits threw (in %.1f s at most), %,d runs lost 5 workers",
        verdict.repeats(),
        verdict.refusals(),
        verdict.longestRefusal().toMillis() / 1000.0,
        verdict.abandoned());
    line(
        "  dead letters: %s flaky runs, %.2f%% predicted",
        verdict.retries(), 100 * RetryShare.PREDICTED);
    verdict.violations().stream()
        .collect(Collectors.groupingBy(Violation::type, TreeMap::new, Collectors.toList()))
        .forEach(this::violations);
  }

  void trends(List<Trend> trends) {
    line("  %-11s %-19s %8s %8s %8s", "process", "gauge", "early", "late", "allowed");
    for (Trend trend : trends) {
      line(
          "  %-11s %-19s %,8d %,8d %+,8d  %s",
          trend.process(),
          trend.gauge().label(),
          trend.early(),
          trend.late(),
          trend.gauge().allowedRise(trend.early()),
          trend.isFlat() ? "flat" : "GROWS");
    }
  }

  private void violations(Violation.Type type, List<Violation> violations) {
    line("  %s: %,d", type, violations.size());
    violations.stream().limit(EXAMPLES).forEach(violation -> line("    %s", violation.detail()));
  }

  @SuppressWarnings("AnnotateFormatMethod") // The annotation would be one more dependency.
  private void line(String format, Object... values) {
    out.println(String.format(Locale.ROOT, format, values));
    out.flush();
  }
}
