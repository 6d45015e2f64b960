package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.Worker;
import dev.errand.workflow.Flow;
import dev.errand.workflow.Step;
import dev.errand.workflow.StepState;
import dev.errand.workflow.StepStatus;
import dev.errand.workflow.TaskStep;
import dev.errand.workflow.Workflow;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/**
 * The base of the groups that test workflows. Its one task echoes terms such as {@code b(a(x))}, so
 * a result shows the way that it took.
 */
abstract class FlowGroup extends EngineGroup {
  static final Task<String, String> TERM =
      Task.of("term", String.class, String.class).withRetry(Retry.none());

  /** The outermost name of each term that an attempt began with. */
  final List<String> ran = new CopyOnWriteArrayList<>();

  /** The names at which an attempt throws. */
  final Set<String> broken = ConcurrentHashMap.newKeySet();

  /** Keeps the attempts whose name begins with "held". */
  final BlockingHandler held = hold();

  FlowGroup(Sandbox sandbox) {
    super(sandbox);
  }

  static Workflow<String, String> workflow(Workflow.Definition<String, String> definition) {
    return workflow("flow", definition);
  }

  static Workflow<String, String> workflow(
      String name, Workflow.Definition<String, String> definition) {
    return Workflow.define(name, String.class, String.class, definition);
  }

  /** A workflow of these steps, one after the other. */
  static Workflow<String, String> chain(String... names) {
    return workflow((flow, input) -> steps(flow, input, names));
  }

  static Step<String> steps(Flow flow, Step<String> input, String... names) {
    Step<String> last = input;
    for (String name : names) {
      last = step(flow, name, last);
    }
    return last;
  }

  /** Adds a step that wraps its input in its name. */
  static TaskStep<String> step(Flow flow, String name, Step<String> input) {
    return flow.run(name, TERM, input.map(value -> name + "(" + value + ")"));
  }

  /** The words of a value, as the items of a {@code forEach}. */
  static Step<List<String>> words(Step<String> input) {
    return input.map(value -> Stream.of(value.split(" ", -1)).filter(w -> !w.isEmpty()).toList());
  }

  static Step<String> both(Flow flow, Step<String> first, Step<String> second) {
    return flow.combine(first, second, (a, b) -> a + "+" + b);
  }

  final String echo(String term, TaskContext context) throws IOException, InterruptedException {
    String name = term.split("\\(", -1)[0];
    ran.add(name);
    if (name.startsWith("held")) {
      held.handle(name, context);
    }
    if (broken.contains(name)) {
      throw new IOException("broken " + name);
    }
    return term;
  }

  final Worker.Builder workerFor(Workflow<?, ?> workflow) {
    return errand.worker().handle(workflow).handle(TERM, this::echo);
  }

  /** Starts a worker for the workflow, and submits a call. */
  final Run<String> begin(Workflow<String, String> workflow, String payload) {
    workerFor(workflow).start();
    return errand.submit(workflow.call(payload));
  }

  static StepStatus stepOf(Run<?> run, String name) {
    List<StepStatus> named =
        run.status().steps().stream().filter(step -> step.name().equals(name)).toList();
    assertThat(named).as("the steps named %s", name).hasSize(1);
    return named.get(0);
  }

  static void awaitStep(Run<?> run, String name, StepState state) {
    eventually(() -> assertThat(stepOf(run, name).state()).isEqualTo(state));
  }

  /** The first run of a step that has begun. */
  final Run<String> runOf(Run<?> run, String step) {
    return errand.admin().run(stepOf(run, step).runIds().get(0)).orElseThrow();
  }

  final void replay(Run<?> run) {
    assertThat(errand.admin().deadLetters().replay(run.id())).as("replayed").isTrue();
  }

  final void purge(Run<?> run) {
    assertThat(errand.admin().deadLetters().purge(run.id())).as("purged").isTrue();
  }
}
