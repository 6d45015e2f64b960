package dev.errand.dashboard;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.errand.Admin;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Feature;
import dev.errand.Priority;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.admin.Explanation;
import dev.errand.admin.Page;
import dev.errand.admin.RunFilter;
import dev.errand.dashboard.Messages.Changed;
import dev.errand.dashboard.Messages.RunPage;
import dev.errand.dashboard.Messages.Submitted;
import dev.errand.dashboard.RunDetail.Data;
import dev.errand.internal.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Lists, reads, submits and cancels runs. */
final class RunRoutes {
  private final Errand errand;
  private final Admin admin;

  RunRoutes(Errand errand) {
    this.errand = errand;
    this.admin = errand.admin();
  }

  record Submission(
      String task,
      @JsonPropertyDescription("JSON as text. The default is null.") Optional<String> payload,
      Optional<String> key,
      @JsonPropertyDescription("Replaces the run that holds the key.") Optional<Boolean> replace,
      @JsonPropertyDescription("A delay, such as PT90S.") Optional<Duration> after,
      Optional<Instant> at,
      @JsonPropertyDescription("Needed if no live worker handles the task.") Optional<String> queue,
      @JsonPropertyDescription("From 0 to 9.") Optional<Integer> priority,
      Optional<Map<String, String>> headers) {}

  List<Route> routes() {
    return List.of(
        QueryParameters.paged(Route.get("/runs", "Lists runs.", RunPage.class, this::list))
            .query("state", "Only those in this state.")
            .query("queue", "Only those of this queue.")
            .query("task", "Only those of this task.")
            .query("key", "Only the newest with this key. Needs a task."),
        Route.post(
            "/runs",
            "Submits a call by name.",
            Submission.class,
            Submitted.class,
            (request, body) -> submit(body)),
        Route.get(
            "/runs/{id}",
            "Reads a run, and why it has not started.",
            RunDetail.class,
            request -> RunDetail.of(explain(request))),
        Route.get(
            "/runs/{id}/payload",
            "Reads a run's whole payload.",
            Data.class,
            request -> new Data(explain(request).run().payload(), false)),
        Route.get("/runs/{id}/result", "Reads a run's whole result.", Data.class, this::result),
        Route.post("/runs/{id}/cancel", "Cancels a run.", Changed.class, this::cancel));
  }

  private RunPage list(Request request) {
    RunFilter filter = RunFilter.all();
    filter = QueryParameters.state(request).map(filter::inState).orElse(filter);
    filter = request.query("queue").map(filter::inQueue).orElse(filter);
    Optional<String> key = request.query("key");
    if (key.isPresent()) {
      return RunPage.of(new Page<>(find(request, key.get(), filter), Optional.empty()));
    }
    filter = request.query("task").map(filter::ofTask).orElse(filter);
    int size = QueryParameters.limit(request);
    Optional<String> cursor = request.query("cursor");
    return RunPage.of(
        cursor.isEmpty() ? admin.runs(filter, size) : admin.runs(filter, size, cursor.get()));
  }

  private List<RunStatus> find(Request request, String key, RunFilter filter) {
    String task =
        request
            .query("task")
            .orElseThrow(
                () ->
                    new IllegalArgumentException("A key belongs to one task. Give the task too."));
    return admin.find(task, key).map(Run::status).stream()
        .filter(run -> filter.matches(run.state(), run.queue(), run.task()))
        .toList();
  }

  private Submitted submit(Submission body) {
    if (body.after.isPresent() && body.at.isPresent()) {
      throw new IllegalArgumentException("Give either after or at.");
    }
    Call<String> call = NamedCalls.of(admin, body.task, body.payload, body.queue);
    call = body.key.map(call::key).orElse(call);
    call = body.replace.orElse(false) ? call.replacing() : call;
    call = body.after.map(call::after).orElse(call);
    call = body.at.map(call::at).orElse(call);
    call = body.priority.map(Priority::of).map(call::priority).orElse(call);
    for (Map.Entry<String, String> header : body.headers.orElse(Map.of()).entrySet()) {
      call = call.header(header.getKey(), header.getValue());
    }
    return Submitted.of(errand.submit(call));
  }

  private Data result(Request request) {
    return RunDetail.resultOf(explain(request).run())
        .map(text -> new Data(text, false))
        .orElseThrow(() -> new ProblemException(404, "The run has not succeeded."));
  }

  private Changed cancel(Request request) {
    return new Changed(admin.run(id(request)).orElseThrow(() -> missing(request)).cancel());
  }

  private Explanation explain(Request request) {
    String id = id(request);
    // A transport alone keeps only dead letters. For any other id, explain says to add a store.
    Optional<RunStatus> deadLetter =
        errand.supports(Feature.INSPECTION) ? Optional.empty() : admin.deadLetters().get(id);
    return deadLetter
        .map(RunRoutes::ended)
        .or(() -> admin.explain(id))
        .or(() -> admin.history().flatMap(history -> history.get(id)).map(RunRoutes::ended))
        .orElseThrow(() -> missing(request));
  }

  private static Explanation ended(RunStatus run) {
    return new Explanation(run, Instant.now(), List.of());
  }

  private static String id(Request request) {
    return request.path("id").toUpperCase(Locale.ROOT);
  }

  private static ProblemException missing(Request request) {
    return new ProblemException(
        404,
        "There is no run %s. It may be past its retention, or in another namespace."
            .formatted(Text.quote(request.path("id"))));
  }
}
