package dev.errand.cli.internal.runs;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Failure;
import dev.errand.Outcome;
import dev.errand.Progress;
import dev.errand.RunStatus;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.json.RunJson;
import dev.errand.cli.internal.terminal.Formats;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.cli.internal.terminal.Output;
import dev.errand.workflow.StepStatus;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;

/** Runs for a person to read. */
public final class RunText {
  private static final int MAX_VALUE_LENGTH = 2000;
  private static final int MAX_FRAMES = 10;

  private RunText() {}

  /** A table of runs in any state. */
  public static Listing<RunStatus> listing(String whenEmpty) {
    return new Listing<RunStatus>(whenEmpty, RunJson::of)
        .text("ID", RunStatus::id)
        .text("TASK", RunStatus::task)
        .text("QUEUE", RunStatus::queue)
        .text("STATE", run -> run.state().name())
        .number("ATTEMPTS", RunStatus::attempts)
        .text("DUE/ENDED", run -> Formats.time(run.endedAt().orElse(run.dueAt())))
        .text("KEY", 40, run -> run.key().orElse("-"));
  }

  /** Why a run failed or was cancelled, or nothing if it did neither. */
  public static Optional<String> failureText(Outcome<String> outcome) {
    if (outcome instanceof Outcome.Failed<String> failed) {
      return Optional.of(failed.reason() + ": " + failed.failure());
    }
    return outcome instanceof Outcome.Cancelled<String> cancelled
        ? Optional.of(cancelled.reason() + ": " + cancelled.message())
        : Optional.empty();
  }

  /** Such as "3/10 resizing". */
  public static String progress(Progress progress) {
    String total = progress.total() == 0 ? "" : "/" + Formats.number(progress.total());
    return (Formats.number(progress.done()) + total + " " + progress.message()).strip();
  }

  /** Prints all that is known of one run. */
  public static void show(Output out, RunStatus run) {
    if (out.isJson()) {
      out.json(RunJson.withSteps(run));
      return;
    }
    field(out, "Run", run.id());
    field(out, "Task", run.task());
    run.key().ifPresent(key -> field(out, "Key", key));
    field(out, "State", run.state().name());
    field(out, "Queue", run.queue() + ", at priority " + run.priority().level());
    field(out, "Attempts", Integer.toString(run.attempts()));
    field(out, "Submitted", Formats.time(run.submittedAt()));
    field(out, "Due", Formats.time(run.dueAt()));
    run.startedAt().ifPresent(time -> field(out, "Started", Formats.time(time)));
    run.endedAt().ifPresent(time -> field(out, "Ended", Formats.time(time)));
    run.progress().ifPresent(progress -> field(out, "Progress", progress(progress)));
    new TreeMap<>(run.headers()).forEach((name, value) -> field(out, "Header", name + "=" + value));
    field(out, "Payload", compact(run.payload()));
    if (run.outcome().orElse(null) instanceof Outcome.Succeeded<String> succeeded) {
      field(out, "Result", compact(succeeded.value()));
    }
    run.outcome()
        .flatMap(RunText::failureText)
        .ifPresent(failureText -> field(out, "Reason", failureText));
    showSteps(out, run.steps());
    showErrors(out, run.errors());
  }

  private static String compact(String json) {
    return JsonText.parse(json).map(JsonNode::toString).orElse(json);
  }

  private static void field(Output out, String name, String value) {
    String more = value.length() > MAX_VALUE_LENGTH ? " (--json has all of it)" : "";
    out.line("%-11s%s%s".formatted(name, Listing.cut(value, MAX_VALUE_LENGTH), more));
  }

  private static void showSteps(Output out, List<StepStatus> steps) {
    if (!steps.isEmpty()) {
      out.line("");
      new Listing<StepStatus>("", step -> JsonText.object())
          .text("STEP", StepStatus::name)
          .text("TASK", step -> step.task().orElse("-"))
          .text("STATE", step -> step.state().name())
          .text("SUCCEEDED", step -> step.succeeded() + "/" + step.runIds().size())
          .text("FIRST RUN", step -> step.runIds().stream().findFirst().orElse("-"))
          .print(out, steps);
    }
  }

  /** Only the last error has its stack, since the others are mostly the same. */
  private static void showErrors(Output out, List<Failure> errors) {
    if (errors.isEmpty()) {
      return;
    }
    out.line("");
    errors.forEach(error -> out.line("Attempt " + error.attempt() + ": " + error));
    Failure last = errors.get(errors.size() - 1);
    last.stack().stream().limit(MAX_FRAMES).forEach(frame -> out.line("    at " + frame));
    last.causes().forEach(cause -> out.line("  Caused by " + cause));
  }
}
