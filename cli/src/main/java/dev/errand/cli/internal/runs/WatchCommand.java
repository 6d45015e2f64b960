package dev.errand.cli.internal.runs;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Errand;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.admin.QueueInfo;
import dev.errand.admin.Queues;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.KnownQueues;
import dev.errand.cli.internal.input.RunSelector;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.json.RunJson;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.cli.internal.terminal.ProgressBar;
import dev.errand.cli.internal.terminal.Terminal;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code errand watch}. */
@Command(
    name = "watch",
    description = {
      "Shows a live progress bar until a run ends, or until the queues are empty.",
      "Without a terminal it prints a line for each change."
    },
    footer = {
      "  errand watch 01KD2M8Q4T7XW3B9F5HJ6NRVZC",
      "  errand watch --queue images --timeout 10m"
    })
public final class WatchCommand extends BackendCommand {
  private static final long POLL_MILLIS = 250;

  @Mixin private RunSelector selector = new RunSelector();

  @Option(
      names = "--queue",
      paramLabel = "QUEUE",
      description = "In place of a run: waits until this queue has no run that is due or running.")
  private @Nullable String queue;

  @Mixin private Deadline deadline = new Deadline();

  @Override
  protected void check() {
    if (selector.isGiven() && queue != null) {
      throw new IllegalArgumentException("Give a run or --queue, and not both.");
    }
    if (selector.isGiven()) {
      selector.check();
    }
  }

  @Override
  protected int run(Errand errand, Output out) throws InterruptedException, TimeoutException {
    deadline.start();
    if (selector.isGiven()) {
      return watchRun(selector.find(errand.admin()), out);
    }
    watchQueues(errand.admin().queues(), out);
    return ExitCode.OK;
  }

  private int watchRun(Run<String> run, Output out) throws InterruptedException, TimeoutException {
    RunStatus ended =
        RunWatch.follow(
            run, out, deadline, status -> change(out, RunWatch.label(status), RunJson.of(status)));
    Outcome<String> outcome = ended.outcome().orElseThrow();
    if (!out.isJson()) {
      String detail =
          outcome instanceof Outcome.Succeeded<String> succeeded
              ? succeeded.value()
              : RunText.failureText(outcome).orElseThrow();
      out.line("Run " + run.id() + " ended as " + ended.state() + ": " + Listing.cut(detail, 2000));
    }
    return ended.state() == RunState.SUCCEEDED ? ExitCode.OK : ExitCode.FAILED;
  }

  private void watchQueues(Queues queues, Output out)
      throws InterruptedException, TimeoutException {
    if (queue != null) {
      KnownQueues.require(queues, queue);
    } else if (connection().isTransportAlone()) {
      out.note(KnownQueues.PARTIAL_LIST);
    }
    long peak = 0;
    Depth before = null;
    try (ProgressBar bar = out.bar()) {
      while (true) {
        Depth depth = Depth.of(queue == null ? queues.list() : List.of(queues.get(queue)));
        if (!depth.equals(before)) {
          change(out, depth.label(), depth.json());
        }
        before = depth;
        peak = Math.max(peak, depth.open());
        if (depth.open() == 0) {
          break;
        }
        if (deadline.left().isZero()) {
          throw deadline.passed(Formats.count(depth.open(), "run", "runs") + " did not end");
        }
        bar.update(1 - (double) depth.open() / peak, depth::label);
        Thread.sleep(POLL_MILLIS);
      }
    }
    if (!out.isJson()) {
      out.line("No run is due or running. " + Formats.number(before.scheduled) + " due later.");
    }
  }

  private static void change(Output out, String label, JsonNode json) {
    if (out.isJson() || !Terminal.isInteractive()) {
      out.answer(label, json);
    }
  }

  private record Depth(long scheduled, long waiting, long queued, long running) {
    static Depth of(List<QueueInfo> queues) {
      return new Depth(
          queues.stream().mapToLong(QueueInfo::scheduled).sum(),
          queues.stream().mapToLong(QueueInfo::waiting).sum(),
          queues.stream().mapToLong(QueueInfo::queued).sum(),
          queues.stream().mapToLong(QueueInfo::running).sum());
    }

    long open() {
      return waiting + queued + running;
    }

    String label() {
      return String.format(
          Locale.ROOT, "%,d waiting, %,d queued, %,d running", waiting, queued, running);
    }

    JsonNode json() {
      return JsonText.object()
          .put("scheduled", scheduled)
          .put("waiting", waiting)
          .put("queued", queued)
          .put("running", running);
    }
  }
}
