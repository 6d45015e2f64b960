package dev.errand.cli.internal.submit;

import static java.util.Objects.requireNonNullElse;

import dev.errand.BackendException;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.ErrandException;
import dev.errand.Outcome;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.admin.Obstacle;
import dev.errand.cli.internal.command.BackendCommand;
import dev.errand.cli.internal.command.ConnectionOptions;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.input.KnownTasks;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.json.RunJson;
import dev.errand.cli.internal.runs.Deadline;
import dev.errand.cli.internal.runs.RunText;
import dev.errand.cli.internal.runs.RunWatch;
import dev.errand.cli.internal.terminal.Output;
import java.io.File;
import java.io.IOException;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code errand submit}. */
@Command(
    name = "submit",
    description = {
      "Submits a run, or one for each payload of a file.",
      "Prints the id of the run, or with --wait its result."
    },
    footer = {
      "  errand submit errand.trace --payload '{\"message\":\"hello\"}' --wait",
      "  errand submit mail.send --payload '{\"user\":7}' --key welcome-7 --after 5m",
      "  errand submit image.resize --file images.jsonl"
    })
public final class SubmitCommand extends BackendCommand {
  private static final String ANY_ID = "0".repeat(26);

  @Parameters(paramLabel = "TASK", description = "A name from 'errand tasks'.")
  private String task = "";

  @Option(names = "--payload", paramLabel = "JSON", description = "One JSON value.")
  private @Nullable String payload;

  @Option(
      names = "--file",
      paramLabel = "FILE",
      description = "JSON Lines or a JSON array, with a payload an item. '-' is standard input.")
  private @Nullable File file;

  @Mixin private CallOptions options = new CallOptions();

  @Option(
      names = "--wait",
      description = "Waits for the ending, and exits with 1 unless it is a success.")
  private boolean waits;

  @Mixin private Deadline deadline = new Deadline();

  @Override
  protected void check() {
    options.check();
    if (file != null && (payload != null || options.hasKey())) {
      throw new IllegalArgumentException(
          "--file gives many runs, so it goes with neither --payload nor --key.");
    }
    if (deadline.isGiven() && !waits) {
      throw new IllegalArgumentException("--timeout bounds a wait, so it needs --wait.");
    }
    options.call(task, "null");
  }

  @Override
  protected boolean isSelfContained() {
    return waits;
  }

  @Override
  protected int run(Errand errand, Output out)
      throws IOException, InterruptedException, TimeoutException {
    new KnownTasks(errand.admin())
        .checkCall(task, options.queue().isPresent(), payload != null || file != null);
    if (waits) {
      prepareToWait(errand);
    }
    if (file == null) {
      return submitOne(errand, out);
    }
    try (PayloadFile payloads = PayloadFile.read(file)) {
      FileSubmission submission = new FileSubmission(errand, out, waits);
      submission.submit(payloads, json -> options.call(task, json));
      return submission.finish(deadline);
    }
  }

  private void prepareToWait(Errand errand) {
    try {
      errand.admin().run(ANY_ID);
    } catch (BackendException e) {
      throw e;
    } catch (ErrandException e) {
      throw new ErrandException("Nothing was submitted, as --wait cannot work. " + e.getMessage());
    }
    if (connection().isInMemory()) {
      // No other process can reach this backend. Closing the Errand closes the worker.
      new KnownTasks(errand.admin()).require(task, ConnectionOptions.MEMORY_WARNING);
      errand.worker().onlyQueues(options.queue().orElse(Task.DEFAULT_QUEUE)).start();
    }
  }

  private int submitOne(Errand errand, Output out) throws InterruptedException, TimeoutException {
    Call<String> call = options.call(task, requireNonNullElse(payload, "null"));
    Run<String> run = errand.submit(call);
    boolean refused = SubmitResults.refusal(run.disposition()).isPresent();
    if (refused ? out.isJson() : !waits) {
      out.answer(run.id(), SubmitResults.json(call, run));
    }
    SubmitResults.check(run, out);
    return waits ? await(errand, run, out) : ExitCode.OK;
  }

  private int await(Errand errand, Run<String> run, Output out)
      throws InterruptedException, TimeoutException {
    deadline.start();
    if (!connection().isInMemory()) {
      errand.admin().explain(run.id()).stream()
          .flatMap(explanation -> explanation.obstacles().stream())
          .filter(it -> it instanceof Obstacle.NoWorker || it instanceof Obstacle.PausedQueue)
          .forEach(obstacle -> out.note("Run " + run.id() + " waits. " + obstacle.reason()));
    }
    RunStatus ended = RunWatch.follow(run, out, deadline, status -> {});
    Outcome<String> outcome = ended.outcome().orElseThrow();
    if (out.isJson()) {
      out.json(RunJson.of(ended).put("disposition", run.disposition().name()));
    } else if (outcome instanceof Outcome.Succeeded<String> succeeded) {
      out.json(JsonText.value(succeeded.value()));
    }
    if (ended.state() != RunState.SUCCEEDED) {
      throw new ErrandException(
          "Run %s ended as %s. %s"
              .formatted(run.id(), ended.state(), RunText.failureText(outcome).orElseThrow()));
    }
    return ExitCode.OK;
  }
}
