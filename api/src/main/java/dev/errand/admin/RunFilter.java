package dev.errand.admin;

import dev.errand.Admin;
import dev.errand.RunState;
import dev.errand.internal.Checks;
import java.util.Collections;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Selects the runs that {@link Admin#runs} lists. Immutable: each condition returns a new filter.
 *
 * <pre>{@code
 * RunFilter.all().inState(RunState.WAITING).inQueue("images")
 * }</pre>
 */
public final class RunFilter {
  private static final RunFilter ALL = new RunFilter(EnumSet.allOf(RunState.class), null, null);

  private final Set<RunState> states;
  private final @Nullable String queue;
  private final @Nullable String task;

  private RunFilter(Set<RunState> states, @Nullable String queue, @Nullable String task) {
    this.states = Collections.unmodifiableSet(states);
    this.queue = queue;
    this.task = task;
  }

  /** Returns the filter that matches every run. */
  public static RunFilter all() {
    return ALL;
  }

  /** Matches only the runs in one of these states, in place of any states given before. */
  public RunFilter inState(RunState state, RunState... others) {
    return new RunFilter(EnumSet.of(state, others), queue, task);
  }

  /** Matches only the runs of this queue. */
  public RunFilter inQueue(String name) {
    return new RunFilter(states, Checks.name("queue name", name), task);
  }

  /** Matches only the runs that were submitted under this task name. */
  public RunFilter ofTask(String name) {
    return new RunFilter(states, queue, Checks.name("task name", name));
  }

  /** Returns the states to match, of which there is at least one. */
  public Set<RunState> states() {
    return states;
  }

  /** Returns the queue to match, or empty for any. */
  public Optional<String> queue() {
    return Optional.ofNullable(queue);
  }

  /** Returns the task name to match, or empty for any. */
  public Optional<String> task() {
    return Optional.ofNullable(task);
  }

  /** Returns whether the filter matches a run with this state, queue and task. */
  public boolean matches(RunState state, String queueName, String taskName) {
    return states.contains(state)
        && (queue == null || queue.equals(queueName))
        && (task == null || task.equals(taskName));
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof RunFilter that
        && states.equals(that.states)
        && Objects.equals(queue, that.queue)
        && Objects.equals(task, that.task);
  }

  @Override
  public int hashCode() {
    return Objects.hash(states, queue, task);
  }

  @Override
  public String toString() {
    return "RunFilter[states=%s, queue=%s, task=%s]"
        .formatted(states, queue().orElse("any"), task().orElse("any"));
  }
}
