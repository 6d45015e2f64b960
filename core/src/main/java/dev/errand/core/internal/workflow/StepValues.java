package dev.errand.core.internal.workflow;

import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.Task;
import dev.errand.core.internal.data.Failures;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.Outcomes;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.run.Checkpoint;
import dev.errand.core.internal.run.StepRuns;
import dev.errand.internal.Action;
import dev.errand.internal.Node;
import dev.errand.internal.Text;
import dev.errand.spi.StoredRun;
import dev.errand.workflow.StepStatus;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Computes the values of a workflow's nodes in one run, reading only the results that are needed.
 */
final class StepValues implements Node.Values {
  private final Engine engine;
  private final String id;
  private final @Nullable Object payload;
  private final Map<String, Checkpoint.Entry> steps;
  private final Map<Node<?>, @Nullable Object> cache = new HashMap<>();

  StepValues(
      Engine engine, String id, @Nullable Object payload, Map<String, Checkpoint.Entry> steps) {
    this.engine = engine;
    this.id = id;
    this.payload = payload;
    this.steps = steps;
  }

  /**
   * Returns the value of a node that has completed.
   *
   * @param purpose describes the value in an error message
   * @throws WorkflowFailure if one of the application's functions throws
   */
  <T> T need(Node<T> node, String purpose) {
    try {
      return of(node);
    } catch (WorkflowFailure | BackendException e) {
      throw e;
    } catch (RuntimeException | StackOverflowError | AssertionError e) {
      throw new WorkflowFailure(
          FailureReason.NOT_RETRYABLE,
          "A function threw while it worked out " + purpose + ".",
          Failures.of(0, e));
    }
  }

  @Override
  @SuppressWarnings({"unchecked", "NullAway"}) // Flow's signatures give each node its type.
  public <T> T of(Node<T> node) {
    if (!cache.containsKey(node)) {
      cache.put(node, compute(node));
    }
    return (T) cache.get(node);
  }

  @Override
  public Failure failureOf(Action<?> action) {
    return firstFailed(action)
        .map(Outcomes::failureOf)
        .orElse(Failures.of(FailureReason.STEP_FAILED, "Its run has been replayed or purged."));
  }

  Optional<StoredRun> firstFailed(Action<?> action) {
    return runs(action)
        .read(RunReader.HEADER)
        .filter(StepValues::hasFailed)
        .findFirst()
        .flatMap(run -> engine.read(run.id(), RunReader.OUTCOME))
        .filter(StepValues::hasFailed);
  }

  private static boolean hasFailed(StoredRun run) {
    return run.state().isEnded() && run.state() != RunState.SUCCEEDED;
  }

  StepRuns runs(Action<?> action) {
    return new StepRuns(
        engine.store,
        id,
        action.name,
        requireNonNull(requireNonNull(steps.get(action.name)).runs()));
  }

  private @Nullable Object compute(Node<?> node) {
    if (node instanceof Node.Derived<?> derived) {
      return derived.function.apply(this);
    }
    if (node instanceof Node.Join<?> join) {
      return of(join.side(requireNonNull(requireNonNull(steps.get(join.choice.name)).choice())));
    }
    if (!(node instanceof Action<?> action)) {
      return payload;
    }
    if (action.kind == StepStatus.Kind.SLEEP) {
      return of(action.inputs.get(0));
    }
    List<@Nullable Object> results = results(action);
    return action.kind == StepStatus.Kind.FOR_EACH
        ? Collections.unmodifiableList(results)
        : results.get(0);
  }

  private List<@Nullable Object> results(Action<?> action) {
    Task<?, ?> task = action.target.task();
    StepRuns runs = runs(action);
    if (Json.isVoid(task.resultType().type())) {
      return Collections.nCopies(runs.ids().size(), null);
    }
    Json.Reader<?> reader = engine.json.reader(task.resultType());
    List<@Nullable Object> results = new ArrayList<>();
    runs.read(RunReader.OUTCOME)
        .filter(run -> run.state() == RunState.SUCCEEDED)
        .forEach(run -> results.add(result(action, reader, run)));
    if (results.size() < runs.ids().size()) {
      throw new WorkflowFailure(
          FailureReason.STEP_FAILED,
          "A result of the step " + Text.quote(action.name) + " is no longer stored.",
          null);
    }
    return results;
  }

  private static @Nullable Object result(Action<?> action, Json.Reader<?> reader, StoredRun run) {
    try {
      return reader.read(run.result());
    } catch (IOException e) {
      throw WorkflowFailure.changed(
          action.name, "has a result that cannot be read as " + action.target.task().resultType());
    }
  }
}
