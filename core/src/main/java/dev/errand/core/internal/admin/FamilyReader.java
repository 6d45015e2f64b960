package dev.errand.core.internal.admin;

import static java.util.Objects.requireNonNull;

import dev.errand.RunState;
import dev.errand.core.internal.run.Checkpoint;
import dev.errand.core.internal.run.StepRuns;
import dev.errand.internal.Portions;
import dev.errand.spi.StepStore.Member;
import dev.errand.spi.TaskStore;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads how dead letters are related to workflows: as their steps, or as workflows themselves. */
final class FamilyReader {
  private static final int BATCH = 1000;

  private final TaskStore store;

  FamilyReader(TaskStore store) {
    this.store = store;
  }

  Stream<Member> members(List<String> ids) {
    return Portions.stream(ids, some -> store.steps().members(some));
  }

  /** Whether the run is a step whose failure a fallback handles. */
  boolean isNoDeadLetter(String id) {
    return members(List.of(id)).anyMatch(Member::handled);
  }

  /**
   * Returns the runs that are steps which their workflow, or an enclosing one, no longer needs,
   * because it took their fallback or was cancelled. Replaying such a step would do work that
   * nothing uses. A step with a fallback is a dead letter only if an earlier release started or
   * ended it.
   */
  Set<String> abandonedSteps(List<String> ids) {
    Set<String> found = new HashSet<>();
    Map<String, List<Child>> childrenByParent = new HashMap<>();
    members(ids)
        .forEach(
            run -> {
              if (run.handled()) {
                found.add(run.id());
              } else if (run.parent() != null) {
                childrenByParent
                    .computeIfAbsent(run.parent(), unused -> new ArrayList<>())
                    .add(new Child(run.id(), run.group()));
              }
            });
    if (childrenByParent.isEmpty()) {
      return found;
    }
    List<String> parents = List.copyOf(childrenByParent.keySet());
    Set<String> abandonedParents = abandonedSteps(parents);
    members(parents)
        .forEach(
            parent -> {
              boolean parentIsDone =
                  abandonedParents.contains(parent.id())
                      || (parent.state().isEnded() && parent.state() != RunState.FAILED);
              Checkpoint checkpoint = Checkpoint.read(parent.checkpoint());
              for (Child child : requireNonNull(childrenByParent.get(parent.id()))) {
                if (parentIsDone || checkpoint.tookFallbackOf(child.step)) {
                  found.add(child.id);
                }
              }
            });
    return found;
  }

  /**
   * Passes these ids, and the ids of all their descendants, to the action in batches of at most
   * 1,000.
   */
  void forEachGeneration(List<String> ids, Consumer<List<String>> action) {
    for (int from = 0; from < ids.size(); from += BATCH) {
      List<String> batch = List.copyOf(ids.subList(from, Math.min(ids.size(), from + BATCH)));
      action.accept(batch);
      List<String> singleRunSteps = new ArrayList<>();
      members(batch)
          .forEach(
              run -> {
                for (Checkpoint.Entry step : Checkpoint.read(run.checkpoint()).steps()) {
                  int count = step.runs() == null ? 0 : step.runs();
                  List<String> children = new StepRuns(store, run.id(), step.name(), count).ids();
                  if (count > 1) {
                    forEachGeneration(children, action);
                  } else {
                    singleRunSteps.addAll(children);
                  }
                }
              });
      forEachGeneration(singleRunSteps, action);
    }
  }

  private record Child(String id, String step) {}
}
