package dev.errand.cli.internal.runs;

import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.Subscription;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.cli.internal.terminal.ProgressBar;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;

/** Follows one run to its ending, with a bar on a terminal. */
public final class RunWatch {
  private static final long TICK_MILLIS = 100;

  private RunWatch() {}

  /**
   * Gives the run as it ended.
   *
   * @param onChange is given each status that is seen, the last included
   */
  public static RunStatus follow(
      Run<String> run, Output out, Deadline deadline, Consumer<RunStatus> onChange)
      throws InterruptedException, TimeoutException {
    StatusChanges changes = new StatusChanges();
    RunStatus latest = run.status();
    Subscription watching = run.watch(changes);
    try (watching;
        ProgressBar bar = out.bar()) {
      onChange.accept(latest);
      while (!latest.state().isEnded()) {
        String label = label(latest);
        bar.update(fraction(latest), () -> Listing.cut(label, 45));
        if (deadline.left().isZero()) {
          throw deadline.passed("Run " + run.id() + " is " + latest.state() + ", and did not end");
        }
        RunStatus next = changes.poll(TICK_MILLIS, TimeUnit.MILLISECONDS);
        if (next != null && !label(next).equals(label)) {
          onChange.accept(next);
        }
        latest = next == null ? latest : next;
      }
    }
    return latest;
  }

  /** The state, the attempt and the progress. */
  public static String label(RunStatus run) {
    return run.state()
        + (run.attempts() > 1 ? " (attempt " + run.attempts() + ")" : "")
        + run.progress().map(progress -> "  " + RunText.progress(progress)).orElse("");
  }

  private static double fraction(RunStatus run) {
    return run.progress()
        .filter(progress -> progress.total() > 0)
        .map(progress -> (double) progress.done() / progress.total())
        .orElse(0.0);
  }
}
