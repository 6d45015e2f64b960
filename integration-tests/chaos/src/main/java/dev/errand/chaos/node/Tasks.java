package dev.errand.chaos.node;

import dev.errand.Call;
import dev.errand.Concurrency;
import dev.errand.Priority;
import dev.errand.RateLimit;
import dev.errand.Task;
import dev.errand.chaos.history.Job;
import dev.errand.chaos.history.Policy;
import dev.errand.workflow.Step;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/** The tasks of the workload. */
final class Tasks {
  static final Task<Job, String> PLAIN = task("plain");
  static final Task<Job, String> LIMITED =
      task("limited").withLimit(Concurrency.max(Policy.MAX_CONCURRENCY).per(Job::group));
  static final Task<Job, String> ORDERED =
      task("ordered").withLimit(Concurrency.max(1).ordered().per(Job::group));
  static final Task<Job, String> RATED =
      task("rated")
          .withLimit(
              RateLimit.of(Policy.PER_SECOND, Duration.ofSeconds(1))
                  .burst(Policy.BURST)
                  .per(Job::group));
  static final Task<Job, String> CHAINED = task("chained").withQueue("graphs");
  static final Task<StepInput, String> STEP =
      Task.of("step", StepInput.class, String.class).withQueue("graphs");

  /** One step, then three side by side, then one that needs those three. */
  static final Workflow<Job, String> WORKFLOW =
      Workflow.define(
          "workflow",
          Job.class,
          String.class,
          (flow, job) -> {
            Step<String> first =
                flow.run("first", STEP, job.map(it -> new StepInput(it.step(1), List.of())));
            Step<List<String>> middle =
                flow.forEach("middle", STEP, flow.combine(job, first, Tasks::middleSteps));
            return flow.run("last", STEP, flow.combine(job, middle, Tasks::lastStep));
          });

  private Tasks() {}

  /** The call for a job, less its dependencies. */
  static Call<String> call(Job job) {
    Priority priority = Priority.of(2 + 3 * (int) ((job.number() + job.part()) % 3));
    Call<String> call =
        switch (job.kind()) {
          case PLAIN, DELAYED, FLAKY, CANCELLED -> PLAIN.call(job);
          case KEYED -> PLAIN.call(job).key(job.group());
          case REPLACING -> PLAIN.call(job).key(job.group()).replacing();
          case LIMITED -> LIMITED.call(job);
          case ORDERED -> ORDERED.call(job);
          case RATED -> RATED.call(job);
          case CHAINED -> CHAINED.call(job);
          case WORKFLOW -> WORKFLOW.call(job);
          case STEP -> throw new IllegalArgumentException("Only a workflow submits a step.");
        };
    return (job.delayMillis() == 0 ? call : call.after(Duration.ofMillis(job.delayMillis())))
        .priority(priority);
  }

  private static Task<Job, String> task(String name) {
    return Task.of(name, Job.class, String.class).withRetry(Policy.RETRY);
  }

  private static List<StepInput> middleSteps(Job job, String first) {
    return Stream.of(2, 3, 4)
        .map(part -> new StepInput(job.step(part, 1), List.of(first)))
        .toList();
  }

  private static StepInput lastStep(Job job, List<String> middle) {
    return new StepInput(job.step(Policy.LAST_STEP, 2, 3, 4), middle);
  }

  /** A step's job, with the results of the steps before it. */
  record StepInput(Job job, List<String> inputs) {}
}
