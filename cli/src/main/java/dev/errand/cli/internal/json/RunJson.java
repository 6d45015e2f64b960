package dev.errand.cli.internal.json;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.Failure;
import dev.errand.Outcome;
import dev.errand.Progress;
import dev.errand.RunState;
import dev.errand.RunStatus;
import dev.errand.admin.Explanation;
import dev.errand.admin.Obstacle;
import dev.errand.workflow.StepStatus;
import java.util.Locale;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Runs as JSON. A value that is absent is null, so that every run has the same fields. */
public final class RunJson {
  private RunJson() {}

  /** All but a workflow's steps, which take further reads. */
  public static ObjectNode of(RunStatus run) {
    return of(run, Integer.MAX_VALUE);
  }

  /**
   * As {@link #of(RunStatus)}, but a payload or result of more characters than the bound is not
   * parsed, since a tree can take many times its size. It becomes the start of its text.
   */
  public static ObjectNode of(RunStatus run, int maxLength) {
    ObjectNode json =
        JsonText.object()
            .put("id", run.id())
            .put("task", run.task())
            .put("key", run.key().orElse(null))
            .put("state", run.state().name())
            .put("queue", run.queue())
            .put("priority", run.priority().level())
            .put("attempts", run.attempts())
            .put("submittedAt", run.submittedAt().toString())
            .put("dueAt", run.dueAt().toString())
            .put("startedAt", text(run.startedAt()))
            .put("endedAt", text(run.endedAt()));
    String text = run.payload();
    if (!JsonText.putTruncated(json, "payload", text, maxLength)) {
      JsonText.parse(text)
          .ifPresentOrElse(
              payload -> json.set("payload", payload),
              () -> json.put("payload", text).put("payloadBase64", run.payloadBytes()));
    }
    new TreeMap<>(run.headers()).forEach(json.putObject("headers")::put);
    json.set("progress", run.progress().map(RunJson::progress).orElse(null));
    json.putNull("result").putNull("reason").putNull("message");
    run.outcome().ifPresent(outcome -> addOutcome(json, outcome, maxLength));
    return json.set("errors", JsonText.array(run.errors(), RunJson::failure));
  }

  /** With a workflow's steps. */
  public static ObjectNode withSteps(RunStatus run) {
    return withSteps(run, Integer.MAX_VALUE);
  }

  /** As {@link #of(RunStatus, int)}, with a workflow's steps. */
  public static ObjectNode withSteps(RunStatus run, int maxLength) {
    return of(run, maxLength).set("steps", JsonText.array(run.steps(), RunJson::step));
  }

  /** The run's state, and each obstacle with its kind. */
  public static ObjectNode explanation(Explanation explanation) {
    RunStatus run = explanation.run();
    return JsonText.object()
        .put("id", run.id())
        .put("task", run.task())
        .put("key", run.key().orElse(null))
        .put("state", run.state().name())
        .put("at", explanation.at().toString())
        .put("summary", explanation.summary())
        .set("obstacles", JsonText.array(explanation.obstacles(), RunJson::obstacle));
  }

  /** Sets {@code result}, or {@code reason} and {@code message}. */
  public static void addOutcome(ObjectNode json, Outcome<String> outcome) {
    addOutcome(json, outcome, Integer.MAX_VALUE);
  }

  private static void addOutcome(ObjectNode json, Outcome<String> outcome, int maxLength) {
    if (outcome instanceof Outcome.Succeeded<String> succeeded) {
      json.put("state", RunState.SUCCEEDED.name());
      if (!JsonText.putTruncated(json, "result", succeeded.value(), maxLength)) {
        json.set("result", JsonText.value(succeeded.value()));
      }
    } else if (outcome instanceof Outcome.Failed<String> failed) {
      json.put("state", RunState.FAILED.name()).put("reason", failed.reason().name());
      json.put("message", failed.failure().toString());
    } else if (outcome instanceof Outcome.Cancelled<String> cancelled) {
      json.put("state", RunState.CANCELLED.name()).put("reason", cancelled.reason().name());
      json.put("message", cancelled.message());
    }
  }

  static @Nullable String text(Optional<?> value) {
    return value.map(Object::toString).orElse(null);
  }

  private static JsonNode obstacle(Obstacle obstacle) {
    String kind = obstacle.getClass().getSimpleName().replaceAll("(?<=.)(?=[A-Z])", "_");
    return JsonText.object()
        .put("kind", kind.toUpperCase(Locale.ROOT))
        .put("reason", obstacle.reason())
        .put("remedy", obstacle.remedy())
        .set("runIds", JsonText.texts(obstacle.runIds()));
  }

  private static JsonNode progress(Progress progress) {
    return JsonText.object()
        .put("done", progress.done())
        .put("total", progress.total())
        .put("message", progress.message());
  }

  private static JsonNode failure(Failure failure) {
    ObjectNode json =
        JsonText.object()
            .put("attempt", failure.attempt())
            .put("type", failure.type())
            .put("message", failure.message());
    json.set("stack", JsonText.texts(failure.stack()));
    return json.set("causes", JsonText.array(failure.causes(), RunJson::failure));
  }

  private static JsonNode step(StepStatus step) {
    ObjectNode json =
        JsonText.object()
            .put("name", step.name())
            .put("kind", step.kind().name())
            .put("task", step.task().orElse(null))
            .put("state", step.state().name())
            .put("runs", step.runIds().size())
            .put("succeeded", step.succeeded());
    json.set("after", JsonText.texts(step.after()));
    return json.set("runIds", JsonText.texts(step.runIds()));
  }
}
