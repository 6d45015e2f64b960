package dev.errand.core.internal.workflow;

import dev.errand.Call;
import dev.errand.Disposition;
import dev.errand.FailureReason;
import dev.errand.Priority;
import dev.errand.Task;
import dev.errand.core.internal.attempt.Attempt;
import dev.errand.core.internal.call.LimitGates;
import dev.errand.core.internal.call.RunOptions;
import dev.errand.core.internal.data.Failures;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Ids;
import dev.errand.core.internal.run.StepRuns;
import dev.errand.internal.Action;
import dev.errand.internal.Text;
import dev.errand.spi.Gate;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.Receipt;
import dev.errand.spi.StepStore;
import dev.errand.workflow.StepStatus.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Stores the runs of a workflow's steps. */
final class StepLauncher {
  private static final int MAX_ITEMS = 1_000_000;
  private static final int MAX_RUNS_PER_REQUEST = 1000;

  private final Engine engine;
  private final Attempt workflow;
  private @Nullable Priority priority;

  StepLauncher(Engine engine, Attempt workflow) {
    this.engine = engine;
    this.workflow = workflow;
  }

  /** The payload of each of the step's runs. */
  static List<?> payloads(Action<?> action, StepValues values) {
    if (action.kind == Kind.SLEEP) {
      return Collections.singletonList(null);
    }
    Object input =
        values.need(action.inputs.get(0), "the input of the step " + Text.quote(action.name));
    if (action.kind == Kind.RUN) {
      return Collections.singletonList(input);
    }
    if (!(input instanceof List<?> items) || items.size() > MAX_ITEMS) {
      throw new WorkflowFailure(
          FailureReason.NOT_RETRYABLE,
          "The step " + Text.quote(action.name) + " needs a list of at most 1,000,000 items.",
          null);
    }
    return items.stream().toList();
  }

  /** Stores the step's runs. Returns false if the worker no longer holds the workflow. */
  boolean launch(Action<?> action, List<?> payloads, boolean reopen) {
    List<String> ids =
        new StepRuns(engine.store, workflow.runId(), action.name, payloads.size()).ids();
    boolean handled = action.hasFallback() || workflow.options().hasFallback();
    for (int next = 0; next < ids.size(); ) {
      List<NewRun> runs = new ArrayList<>();
      for (long bytes = 0;
          next < ids.size() && runs.size() < MAX_RUNS_PER_REQUEST && bytes < Portion.BYTES;
          next++) {
        NewRun run =
            child(ids.get(next), action, action.target.task(), payloads.get(next), handled);
        runs.add(run);
        bytes += run.payload().length + run.options().length;
      }
      if (!add(action.name, runs, reopen, handled)) {
        return false;
      }
      if (!reopen) {
        runs.forEach(
            run -> engine.events.submitted(run, new Receipt(run.id(), Disposition.ACCEPTED)));
      }
    }
    return true;
  }

  /** Stores a child that does nothing but end after the delay. */
  boolean startTimeoutTimer(Task<Void, Void> task, String group, long delay) {
    String id = new StepRuns(engine.store, workflow.runId(), group, 1).ids().get(0);
    NewRun timer =
        new NewRun(
            id,
            task.name(),
            workflow.queue(),
            Priority.CRITICAL.level(),
            new NewRun.Timing(0, delay, 0),
            null,
            List.of(),
            Json.EMPTY,
            Json.EMPTY);
    return add(group, List.of(timer), false, workflow.options().hasFallback());
  }

  private boolean add(String group, List<NewRun> runs, boolean reopen, boolean handled) {
    StepStore steps = engine.store.steps();
    return handled
        ? steps.addHandled(workflow.runId(), workflow.claim.token(), group, runs, reopen)
        : steps.add(workflow.runId(), workflow.claim.token(), group, runs, reopen);
  }

  @SuppressWarnings({"unchecked", "NullAway"}) // Flow's signatures match the payload to the task.
  private <I> NewRun child(
      String id, Action<?> action, Task<I, ?> task, @Nullable Object payload, boolean handled) {
    boolean inline = action.target.handler() != null;
    String queue = inline ? workflow.queue() : task.queue();
    try {
      Call<?> call = action.configure(task.call((I) payload));
      for (Map.Entry<String, String> header : workflow.options().headerMap().entrySet()) {
        call = call.header(header.getKey(), header.getValue());
      }
      return new NewRun(
          id,
          task.name(),
          queue,
          (priority().equals(Priority.NORMAL) ? task.priority() : priority()).level(),
          action.kind == Kind.SLEEP ? new NewRun.Timing(0, action.amount, 0) : NewRun.Timing.NOW,
          null,
          gates(id, action, LimitGates.of(task, queue, (I) payload)),
          (handled ? RunOptions.of(call.options()).asHandled() : RunOptions.of(call.options()))
              .toBytes(),
          engine.json.write("payload", task.payloadType(), payload));
    } catch (IllegalArgumentException e) {
      throw new WorkflowFailure(
          FailureReason.NOT_RETRYABLE,
          "The step " + Text.quote(action.name) + " cannot be given its input.",
          Failures.of(0, e));
    }
  }

  /** A debounce is left out: it would give one workflow the payload of another. */
  private static List<Gate> gates(String id, Action<?> action, List<Gate> taskGates) {
    List<Gate> gates = new ArrayList<>(taskGates);
    gates.removeIf(gate -> gate.kind() == Gate.Kind.DEBOUNCE);
    if (action.kind == Kind.FOR_EACH && action.amount > 0) {
      // A child workflow is also in progress while no worker holds it, and only a TURN gate counts
      // that.
      Gate.Kind kind = action.target.workflow() == null ? Gate.Kind.SLOTS : Gate.Kind.TURN;
      gates.add(
          new Gate(
              kind,
              "step:" + kind + ":" + id.substring(0, Ids.CHILD_PREFIX_LENGTH),
              (int) action.amount,
              0,
              0));
    }
    return List.copyOf(gates);
  }

  private Priority priority() {
    if (priority == null) {
      priority =
          engine
              .read(workflow.runId(), RunReader.HEADER)
              .map(run -> Priority.of(run.priority()))
              .orElse(Priority.NORMAL);
    }
    return priority;
  }
}
