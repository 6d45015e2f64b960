package dev.errand.core.internal.workflow;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.google.common.hash.Hasher;
import com.google.common.hash.Hashing;
import dev.errand.Task;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.core.internal.run.Checkpoint;
import dev.errand.internal.Action;
import dev.errand.internal.Graph;
import dev.errand.internal.Node;
import dev.errand.internal.Text;
import dev.errand.workflow.StepStatus;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The named steps of a workflow and their edges. It decides whether a run that began under another
 * definition can continue under this one.
 */
final class WorkflowStructure {
  private final Map<String, Checkpoint.Entry> entries = new LinkedHashMap<>();
  private final Map<String, Task<?, ?>> tasks = new HashMap<>();

  WorkflowStructure(Graph<?, ?> graph) {
    // For each node, the nearest named steps that its value comes from.
    Map<Node<?>, Set<String>> sources = new HashMap<>();
    for (Node<?> node : graph.nodes()) {
      Set<String> after = new TreeSet<>();
      node.inputs.forEach(input -> after.addAll(requireNonNull(sources.get(input))));
      Boolean side = node.path == null ? null : node.path.side();
      if (node.path != null) {
        after.add(node.path.choice().name);
      }
      if (node instanceof Action<?> action) {
        tasks.put(action.name, action.target.task());
        add(action.name, action.kind, action.target.task().name(), after, side);
        sources.put(node, Set.of(action.name));
      } else if (node instanceof Node.Choice choice && !choice.isFallback) {
        add(choice.name, StepStatus.Kind.BRANCH, null, after, side);
        sources.put(node, Set.of(choice.name));
      } else {
        sources.put(node, after);
      }
    }
  }

  /**
   * Returns the steps as they are defined now, merged with the run's stored progress.
   *
   * @throws WorkflowFailure if the progress is incompatible with the definition
   */
  Map<String, Checkpoint.Entry> merge(Checkpoint stored) {
    Map<String, Checkpoint.Entry> merged = new LinkedHashMap<>(entries);
    for (Checkpoint.Entry old : stored.steps()) {
      Checkpoint.Entry current = entries.get(old.name());
      if (old.hasBegun() && current == null) {
        checkNotRenamed(old, stored);
        merged.put(old.name(), old);
      } else if (old.hasBegun() && current != null) {
        checkSame(old, current);
        merged.put(old.name(), current.with(old.runs(), old.choice(), false));
      } else if (current != null) {
        merged.put(old.name(), current.with(null, null, old.skipped()));
      }
    }
    return merged;
  }

  /** A hash of the steps, their edges and the types of their results. */
  String fingerprint() {
    Hasher hash = Hashing.murmur3_128().newHasher();
    for (Checkpoint.Entry entry : new TreeMap<>(entries).values()) {
      Task<?, ?> task = tasks.get(entry.name());
      hash.putBytes(RecordCodec.write(entry))
          .putString(task == null ? "" : task.resultType().toString(), UTF_8);
    }
    return hash.hash().toString();
  }

  private void add(
      String name,
      StepStatus.Kind kind,
      @Nullable String task,
      Set<String> after,
      @Nullable Boolean side) {
    entries.put(
        name, new Checkpoint.Entry(name, kind, task, List.copyOf(after), side, null, null, false));
  }

  private void checkSame(Checkpoint.Entry old, Checkpoint.Entry current) {
    if (old.kind() != current.kind()
        || (old.task() != null && !runsTask(current.name(), old.task()))) {
      throw WorkflowFailure.changed(
          old.name(), "began as " + describe(old) + ", and is now " + describe(current));
    }
    if (!old.after().equals(current.after())) {
      throw WorkflowFailure.changed(
          old.name(),
          "began after " + names(old.after()) + ", and now comes after " + names(current.after()));
    }
    if (!Objects.equals(old.side(), current.side())) {
      throw WorkflowFailure.changed(old.name(), "has begun, and is now on another path");
    }
  }

  /** A step may be removed, but its work must not be repeated under a new name. */
  private void checkNotRenamed(Checkpoint.Entry old, Checkpoint stored) {
    for (Checkpoint.Entry current : entries.values()) {
      boolean alike = current.kind() == old.kind() && current.after().equals(old.after());
      if ((alike || (old.task() != null && runsTask(current.name(), old.task())))
          && stored.steps().stream().noneMatch(known -> known.name().equals(current.name()))) {
        throw WorkflowFailure.changed(
            old.name(),
            "has begun and is no longer defined, and the new step "
                + Text.quote(current.name())
                + " could repeat its work");
      }
    }
  }

  private boolean runsTask(String step, String taskName) {
    Task<?, ?> task = tasks.get(step);
    return task != null && (task.name().equals(taskName) || task.aliases().contains(taskName));
  }

  private static String describe(Checkpoint.Entry entry) {
    return entry.kind() + (entry.task() == null ? "" : " of " + Text.quote(entry.task()));
  }

  private static String names(List<String> steps) {
    return steps.isEmpty()
        ? "no step"
        : steps.stream().map(Text::quote).collect(Collectors.joining(" and "));
  }
}
