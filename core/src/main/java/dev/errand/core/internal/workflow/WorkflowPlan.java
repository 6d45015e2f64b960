package dev.errand.core.internal.workflow;

import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.FailureReason;
import dev.errand.Progress;
import dev.errand.RunState;
import dev.errand.core.internal.data.Outcomes;
import dev.errand.core.internal.platform.Ids;
import dev.errand.core.internal.run.Checkpoint;
import dev.errand.internal.Action;
import dev.errand.internal.Graph;
import dev.errand.internal.Node;
import dev.errand.internal.Text;
import dev.errand.spi.StepStore.Tally;
import dev.errand.spi.StoredRun;
import dev.errand.workflow.StepStatus;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/** One pass over a workflow's graph: which nodes have a value, and which steps are to start. */
final class WorkflowPlan {
  private final Map<String, Checkpoint.Entry> steps;
  private final Map<String, Tally> tallies;
  private final StepValues values;
  private final boolean replayed;
  private final Set<Node<?>> done = new HashSet<>();
  private final Set<Node<?>> skipped = new HashSet<>();
  private final Set<Node<?>> failed = new HashSet<>();
  private final List<Launch> launches = new ArrayList<>();

  /**
   * Records its decisions in {@code steps}.
   *
   * @param replayed whether the steps that have failed are to start again
   */
  WorkflowPlan(
      Map<String, Checkpoint.Entry> steps,
      Map<String, Tally> tallies,
      StepValues values,
      boolean replayed) {
    this.steps = steps;
    this.tallies = tallies;
    this.values = values;
    this.replayed = replayed;
  }

  /**
   * Visits every node, and says whether the workflow has finished.
   *
   * @throws WorkflowFailure if it cannot go on
   */
  boolean visit(Graph<?, ?> graph) {
    for (Node<?> node : graph.nodes()) {
      Node.Path path = node.path;
      if (path == null
          || (done.contains(path.choice()) && choiceOf(path.choice()) == path.side())) {
        visit(node);
      } else if (done.contains(path.choice()) || skipped.contains(path.choice())) {
        skip(node);
      }
    }
    return done.size() + skipped.size() + failed.size() == graph.nodes().size();
  }

  List<Launch> launches() {
    return launches;
  }

  /**
   * Counts the finished and the total steps, among those that execute as runs and are not skipped.
   */
  Progress progress(Graph<?, ?> graph) {
    List<Node<?>> actions =
        graph.nodes().stream()
            .filter(node -> node instanceof Action<?> && !skipped.contains(node))
            .toList();
    return new Progress(
        actions.stream().filter(node -> done.contains(node) || failed.contains(node)).count(),
        actions.size(),
        "");
  }

  private void visit(Node<?> node) {
    if (node instanceof Node.Join<?> join) {
      if (done.contains(join.choice) && done.contains(join.side(choiceOf(join.choice)))) {
        done.add(join);
      }
    } else if (node instanceof Node.Choice choice) {
      decide(choice);
    } else if (done.containsAll(node.inputs)) {
      if (node instanceof Action<?> action) {
        advance(action);
      } else {
        done.add(node);
      }
    }
  }

  private void decide(Node.Choice choice) {
    Node<?> input = choice.inputs.get(0);
    if (!done.contains(input) && !failed.contains(input)) {
      return;
    }
    Checkpoint.Entry entry = entry(choice.name);
    if (entry.choice() == null) {
      String purpose = "the condition of the branch " + Text.quote(choice.name);
      Object side = choice.isFallback ? failed.contains(input) : values.need(input, purpose);
      if (!(side instanceof Boolean taken)) {
        throw new WorkflowFailure(FailureReason.NOT_RETRYABLE, "Null is " + purpose + ".", null);
      }
      steps.put(choice.name, entry.with(entry.runs(), taken, false));
    }
    done.add(choice);
  }

  private void advance(Action<?> action) {
    Checkpoint.Entry entry = entry(action.name);
    Tally tally = tallies.getOrDefault(action.name, Tally.NONE);
    if (Boolean.TRUE.equals(entry.choice()) && !action.hasFallback()) {
      throw WorkflowFailure.changed(action.name, "has taken its fallback, and no longer has one");
    } else if (Boolean.TRUE.equals(entry.choice())
        || (tally.failed() > 0 && !replayed && action.hasFallback())) {
      failed.add(action);
    } else if (tally.failed() > 0 && !replayed) {
      throw failure(action);
    } else if (entry.runs() == null || tally.total() < entry.runs() || tally.failed() > 0) {
      plan(action, entry, tally.failed() > 0);
    } else if (tally.open() == 0) {
      done.add(action);
    }
  }

  private void plan(Action<?> action, Checkpoint.Entry entry, boolean reopen) {
    List<?> payloads = StepLauncher.payloads(action, values);
    if (entry.runs() != null && entry.runs() != payloads.size()) {
      throw WorkflowFailure.changed(
          action.name, "began with " + entry.runs() + " items, and now has " + payloads.size());
    }
    steps.put(action.name, entry.with(payloads.size(), entry.choice(), false));
    if (payloads.isEmpty()) {
      done.add(action);
    } else {
      launches.add(new Launch(action, payloads, reopen));
    }
  }

  private WorkflowFailure failure(Action<?> action) {
    Optional<StoredRun> run = values.firstFailed(action);
    if (run.isEmpty()) {
      // It has been replayed or purged since the tally was read.
      throw new BackendException("The step " + Text.quote(action.name) + " has just changed.");
    }
    String item =
        action.kind == StepStatus.Kind.FOR_EACH
            ? " at index " + Ids.childIndex(run.get().id())
            : "";
    String ending = run.get().state() == RunState.FAILED ? " failed" : " was cancelled";
    return new WorkflowFailure(
        FailureReason.STEP_FAILED,
        "The step " + Text.quote(action.name) + ending + item + ", in run " + run.get().id() + ".",
        Outcomes.failureOf(run.get()));
  }

  private void skip(Node<?> node) {
    skipped.add(node);
    String name =
        node instanceof Action<?> action
            ? action.name
            : node instanceof Node.Choice choice ? choice.name : null;
    if (name != null) {
      steps.put(name, entry(name).with(null, null, true));
    }
  }

  private boolean choiceOf(Node.Choice choice) {
    return requireNonNull(entry(choice.name).choice());
  }

  private Checkpoint.Entry entry(String name) {
    return requireNonNull(steps.get(name));
  }

  /** A step whose runs are to be stored, or to start again. */
  record Launch(Action<?> action, List<?> payloads, boolean reopen) {}
}
