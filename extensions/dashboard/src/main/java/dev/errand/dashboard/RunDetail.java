package dev.errand.dashboard;

import com.fasterxml.jackson.annotation.JsonPropertyDescription;
import dev.errand.Failure;
import dev.errand.Outcome;
import dev.errand.RunStatus;
import dev.errand.admin.Explanation;
import dev.errand.dashboard.Messages.RunSummary;
import dev.errand.workflow.StepState;
import dev.errand.workflow.StepStatus;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** All that is known of one run, in a bounded size. */
record RunDetail(
    RunSummary run,
    Data payload,
    Optional<Data> result,
    Map<String, String> headers,
    @JsonPropertyDescription("Of its last 10 failed attempts, oldest first.") List<Failure> errors,
    @JsonPropertyDescription("Those of a workflow.") List<Step> steps,
    Why explanation) {

  static RunDetail of(Explanation explanation) {
    RunStatus run = explanation.run();
    return new RunDetail(
        RunSummary.of(run),
        Data.startOf(run.payload()),
        resultOf(run).map(Data::startOf),
        run.headers(),
        errorsOf(run),
        run.steps().stream().map(Step::of).toList(),
        new Why(
            explanation.summary(),
            explanation.obstacles().stream()
                .map(each -> new Obstacle(each.reason(), each.remedy(), each.runIds()))
                .toList()));
  }

  static Optional<String> resultOf(RunStatus run) {
    return run.outcome().orElse(null) instanceof Outcome.Succeeded<String> success
        ? Optional.ofNullable(success.value())
        : Optional.empty();
  }

  /** A run can fail with no failed attempt, as when its workers are lost. */
  private static List<Failure> errorsOf(RunStatus run) {
    return run.errors().isEmpty() && run.outcome().orElse(null) instanceof Outcome.Failed<?> failed
        ? List.of(failed.failure())
        : run.errors();
  }

  record Data(
      @JsonPropertyDescription("JSON as text, as stored, so that no number is rounded.")
          String text,
      @JsonPropertyDescription("Whether this is only the start.") boolean cut) {
    private static final int MAX_LENGTH = 65_536;

    static Data startOf(String text) {
      return new Data(Messages.truncate(text, MAX_LENGTH), text.length() > MAX_LENGTH);
    }
  }

  record Why(String summary, List<Obstacle> obstacles) {}

  record Obstacle(String reason, String remedy, List<String> runIds) {}

  record Step(
      String name,
      StepStatus.Kind kind,
      Optional<String> task,
      List<String> after,
      StepState state,
      int runs,
      int succeeded,
      @JsonPropertyDescription("Those of its first 20 runs.") List<String> runIds,
      @JsonPropertyDescription("Absent past 200 runs, as are the times.")
          Optional<Integer> attempts,
      Optional<Instant> startedAt,
      Optional<Instant> endedAt) {
    private static final int MAX_IDS = 20;
    private static final int MAX_RUNS_READ = 200;

    static Step of(StepStatus step) {
      List<String> ids = step.runIds();
      Optional<StepStatus> small = Optional.of(step).filter(any -> ids.size() <= MAX_RUNS_READ);
      return new Step(
          step.name(),
          step.kind(),
          step.task(),
          step.after(),
          step.state(),
          ids.size(),
          step.succeeded(),
          ids.stream().limit(MAX_IDS).toList(),
          small.map(StepStatus::attempts),
          small.flatMap(StepStatus::startedAt),
          small.flatMap(StepStatus::endedAt));
    }
  }
}
