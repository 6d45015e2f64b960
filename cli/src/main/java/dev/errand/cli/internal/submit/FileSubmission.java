package dev.errand.cli.internal.submit;

import dev.errand.BackendException;
import dev.errand.Call;
import dev.errand.Disposition;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Outcome;
import dev.errand.QueueFullException;
import dev.errand.Run;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.json.RunJson;
import dev.errand.cli.internal.runs.Deadline;
import dev.errand.cli.internal.runs.RunText;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.cli.internal.terminal.ProgressBar;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;

/** Submits the payloads of a file in batches, and waits for their runs if asked to. */
final class FileSubmission {
  private static final int BATCH = 1000;
  private static final int BATCH_CHARACTERS = 4 << 20;
  private static final int MAX_FAILURES_SHOWN = 10;

  private final Errand errand;
  private final Output out;
  private final boolean waits;
  private final List<Call<String>> batch = new ArrayList<>();
  private final List<Long> lines = new ArrayList<>();
  private final List<Run<String>> awaited = new ArrayList<>();
  private long characters;
  private long accepted;
  private long refused;

  FileSubmission(Errand errand, Output out, boolean waits) {
    this.errand = errand;
    this.out = out;
    this.waits = waits;
  }

  /**
   * Reads the file through once before the first call, so that nothing is submitted if any line is
   * bad.
   */
  void submit(PayloadFile file, Function<String, Call<String>> toCall) throws IOException {
    try (ProgressBar bar = out.bar()) {
      long total =
          file.forEach(item -> bar.update(item.fraction(), () -> "checking line " + item.line()));
      file.forEach(
          item -> {
            batch.add(toCall.apply(item.json()));
            lines.add(item.line());
            characters += item.json().length();
            if (batch.size() == BATCH || characters >= BATCH_CHARACTERS) {
              flush();
            }
            bar.update(
                (double) (accepted + refused) / total, () -> of(accepted, total, "submitted"));
          });
      flush();
    }
  }

  /** Prints the summary, and returns the exit code. */
  int finish(Deadline deadline) throws InterruptedException, TimeoutException {
    if (!out.isJson()) {
      out.line("Submitted " + runs(accepted) + ".");
    }
    if (accepted + refused == 0) {
      out.note("The file holds no payload.");
    }
    if (refused > 0) {
      out.note(
          "errand: "
              + Formats.count(refused, "call was", "calls were")
              + " STRUCK, and not stored.");
    }
    long unsuccessful = waits ? await(deadline) : 0;
    return refused + unsuccessful == 0 ? ExitCode.OK : ExitCode.FAILED;
  }

  private void flush() {
    try {
      record(batch.isEmpty() ? List.of() : errand.submitAll(batch));
    } catch (QueueFullException e) {
      long line = lines.get(e.submitted().size());
      for (int i = 0; i < e.submitted().size(); i++) {
        record(batch.get(i), e.submitted().get(i));
      }
      throw new ErrandException(
          "%s Submitted %s, and none from line %s on."
              .formatted(e.getMessage(), runs(accepted), line),
          e);
    } catch (BackendException e) {
      throw new BackendException(
          "%s Submitted %s. Those of lines %s to %s may have been stored, and no later one was."
              .formatted(e.getMessage(), runs(accepted), lines.get(0), lines.get(lines.size() - 1)),
          e);
    }
    batch.clear();
    lines.clear();
    characters = 0;
  }

  private void record(List<Run<String>> runs) {
    for (int i = 0; i < runs.size(); i++) {
      record(batch.get(i), runs.get(i));
      if (waits && runs.get(i).disposition() == Disposition.ACCEPTED) {
        awaited.add(runs.get(i));
      }
    }
  }

  private void record(Call<String> call, Run<?> run) {
    boolean stored = run.disposition() == Disposition.ACCEPTED;
    accepted += stored ? 1 : 0;
    refused += stored ? 0 : 1;
    if (out.isJson() && !(waits && stored)) {
      out.json(SubmitResults.json(call, run));
    }
  }

  /** Waits for the runs, and returns how many did not succeed. */
  private long await(Deadline deadline) throws InterruptedException, TimeoutException {
    deadline.start();
    List<String> failures = new ArrayList<>();
    long unsuccessful = 0;
    try (ProgressBar bar = out.bar()) {
      for (int i = 0; i < awaited.size(); i++) {
        long ended = i;
        bar.update((double) ended / accepted, () -> of(ended, accepted, "ended"));
        Run<String> run = awaited.get(i);
        Optional<String> failureText = RunText.failureText(outcome(run, deadline));
        if (out.isJson()) {
          out.json(RunJson.of(run.status()).put("disposition", run.disposition().name()));
        }
        if (failureText.isPresent() && unsuccessful++ < MAX_FAILURES_SHOWN) {
          failures.add("Run " + run.id() + " ended as " + Listing.cut(failureText.get(), 200));
        }
      }
    }
    failures.forEach(out::note);
    if (!out.isJson()) {
      out.line(of(accepted - unsuccessful, accepted, "succeeded") + ".");
    }
    return unsuccessful;
  }

  private static Outcome<String> outcome(Run<String> run, Deadline deadline)
      throws InterruptedException, TimeoutException {
    try {
      return run.outcome(deadline.left());
    } catch (TimeoutException e) {
      throw deadline.passed("Run " + run.id() + ", and perhaps later ones, did not end");
    }
  }

  private static String runs(long count) {
    return Formats.count(count, "run", "runs");
  }

  private static String of(long part, long whole, String verb) {
    return Formats.number(part) + " of " + Formats.number(whole) + " " + verb;
  }
}
