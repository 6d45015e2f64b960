package dev.errand.cli.internal.mcp;

import dev.errand.Progress;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.cli.internal.input.Times;
import dev.errand.cli.internal.runs.RunWatch;
import dev.errand.cli.internal.runs.StatusChanges;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/** Waits for one run, and sends the client notifications of its progress. */
final class RunWaiter {
  static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(30);

  private static final Duration MAX_TIMEOUT = Duration.ofMinutes(5);

  /** Clients commonly start their own timeout again at each notification. */
  private static final long KEEP_ALIVE_NANOS = TimeUnit.SECONDS.toNanos(10);

  /**
   * The protocol requires each progress value to exceed the last, even if only the state changed.
   */
  private static final double MIN_INCREMENT = 0.001;

  private final Arguments.Reporter reporter;
  private double reported = -MIN_INCREMENT;

  RunWaiter(Arguments.Reporter reporter) {
    this.reporter = reporter;
  }

  static Duration timeout(String text) {
    Duration timeout = Times.duration(text);
    if (timeout.compareTo(MAX_TIMEOUT) > 0) {
      throw new IllegalArgumentException("Give 5m at most, and call again to wait for longer.");
    }
    return timeout;
  }

  /** The run as it ended, or as it stands when the time is up. */
  RunStatus await(Run<String> run, Duration timeout) throws InterruptedException {
    long end = System.nanoTime() + timeout.toNanos();
    StatusChanges changes = new StatusChanges();
    RunStatus latest = run.status();
    Subscription watching = run.watch(changes);
    try (watching) {
      for (long left = timeout.toNanos();
          left > 0 && !latest.state().isEnded();
          left = end - System.nanoTime()) {
        RunStatus next = changes.poll(Math.min(left, KEEP_ALIVE_NANOS), TimeUnit.NANOSECONDS);
        latest = next == null ? latest : next;
        report(latest);
      }
    }
    return latest;
  }

  private void report(RunStatus run) {
    Progress progress = run.progress().orElse(new Progress(0, 0, ""));
    reported = Math.max(reported + MIN_INCREMENT, (double) progress.done());
    Double total = progress.total() == 0 ? null : Math.max(reported, (double) progress.total());
    reporter.report(reported, total, RunWatch.label(run));
  }
}
