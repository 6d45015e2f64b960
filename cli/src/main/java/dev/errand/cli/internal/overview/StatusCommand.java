package dev.errand.cli.internal.overview;

import dev.errand.Admin;
import dev.errand.Errand;
import dev.errand.admin.QueueInfo;
import dev.errand.admin.WorkerInfo;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.KnownQueues;
import dev.errand.cli.internal.input.RunSelector;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.queues.QueuesListCommand;
import dev.errand.cli.internal.runs.RunText;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.internal.Text;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

/** {@code errand status}. */
@Command(
    name = "status",
    description = "Sums up the namespace: queues, workers and dead letters. Or shows one run.",
    footer = {
      "  errand status --url redis://localhost:6379",
      "  errand status --json | jq .deadLetters",
      "  errand status 01KD2M8Q4T7XW3B9F5HJ6NRVZC"
    })
public final class StatusCommand extends BackendCommand {
  @Mixin private RunSelector selector = new RunSelector();

  @Override
  protected void check() {
    if (selector.isGiven()) {
      selector.check();
    }
  }

  @Override
  protected int run(Errand errand, Output out) {
    if (selector.isGiven()) {
      RunText.show(out, selector.find(errand.admin()).status());
    } else {
      sumUp(errand, out);
    }
    return ExitCode.OK;
  }

  private void sumUp(Errand errand, Output out) {
    Admin admin = errand.admin();
    List<QueueInfo> queues = admin.queues().list();
    List<WorkerInfo> workers = admin.workers();
    long dead = admin.deadLetters().count();
    int schedules = errand.schedules().list().size();
    int strikes = admin.strikes().list().size();
    if (connection().isTransportAlone()) {
      out.note(KnownQueues.PARTIAL_LIST);
    }
    if (out.isJson()) {
      out.json(
          JsonText.object()
              .put("namespace", connection().namespace())
              .put("workers", workers.size())
              .put("deadLetters", dead)
              .put("schedules", schedules)
              .put("strikes", strikes)
              .set("queues", JsonText.array(queues, AdminJson::queue)));
      return;
    }
    out.line(
        "Namespace %s: %s, %s, %s, %s."
            .formatted(
                Text.quote(connection().namespace()),
                Formats.count(workers.size(), "worker", "workers"),
                Formats.count(dead, "dead letter", "dead letters"),
                Formats.count(schedules, "schedule", "schedules"),
                Formats.count(strikes, "strike", "strikes")));
    out.line("");
    QueuesListCommand.listing().print(out, queues);
    for (QueueInfo queue : queues) {
      boolean served = workers.stream().anyMatch(it -> it.queues().containsKey(queue.name()));
      if (!served && queue.length() > 0) {
        out.line("No live worker serves the queue " + Text.quote(queue.name()) + ".");
      }
    }
  }
}
