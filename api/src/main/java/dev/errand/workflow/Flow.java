package dev.errand.workflow;

import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.TypeToken;
import java.time.Duration;
import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/**
 * Adds steps to a workflow while it is being {@linkplain Workflow#define defined}. A step starts
 * when its input has a value, so steps that do not depend on each other run in parallel.
 *
 * <p>A step's name has at most 100 characters, and is unique in its workflow. A run that is in
 * progress finds its steps by name after a deploy, so keep the names stable. A method throws {@link
 * IllegalArgumentException} for an invalid or repeated name, and for a step from another workflow
 * or branch.
 */
public interface Flow {
  /** Adds a step that runs a task, with the value of {@code input} as its payload. */
  <I, O> TaskStep<O> run(String name, Task<I, O> task, Step<? extends I> input);

  /**
   * Adds a step that runs a task with no payload, and starts at once. To start it after other
   * steps, pass {@link #after} as the input of {@link #run(String, Task, Step)}.
   */
  <O> TaskStep<O> run(String name, Task<Void, O> task);

  /** Adds a step that runs another workflow, with the value of {@code input} as its payload. */
  <I, O> TaskStep<O> run(String name, Workflow<I, O> workflow, Step<? extends I> input);

  /**
   * Adds a step with its own handler, so that it needs no separate task. A worker that handles the
   * workflow also handles the step. The step's task is named {@code workflow/step}, and has the
   * default policies.
   */
  <I, O> TaskStep<O> inline(
      String name,
      Class<I> payload,
      Class<O> result,
      Step<? extends I> input,
      TaskHandler<I, O> handler);

  /**
   * As {@link #inline(String, Class, Class, Step, TaskHandler)}, with a generic payload or result.
   */
  <I, O> TaskStep<O> inline(
      String name,
      TypeToken<I> payload,
      TypeToken<O> result,
      Step<? extends I> input,
      TaskHandler<I, O> handler);

  /**
   * Adds a step that runs a task for each item of a list, in parallel. Its value is the list of
   * their results, in the order of the items. The step fails when any item fails. A list of more
   * than 1,000,000 items fails the workflow.
   */
  <I, O> TaskStep<List<O>> forEach(
      String name, Task<I, O> task, Step<? extends List<? extends I>> items);

  /**
   * As {@link #forEach(String, Task, Step)}, with at most {@code maxConcurrency} items executing at
   * once.
   *
   * @throws IllegalArgumentException if {@code maxConcurrency} is below 1
   */
  <I, O> TaskStep<List<O>> forEach(
      String name, Task<I, O> task, Step<? extends List<? extends I>> items, int maxConcurrency);

  /** As {@link #forEach(String, Task, Step)}, but runs another workflow for each item. */
  <I, O> TaskStep<List<O>> forEach(
      String name, Workflow<I, O> workflow, Step<? extends List<? extends I>> items);

  /**
   * As {@link #forEach(String, Workflow, Step)}, with at most {@code maxConcurrency} workflows in
   * progress at once.
   *
   * @throws IllegalArgumentException if {@code maxConcurrency} is below 1
   */
  <I, O> TaskStep<List<O>> forEach(
      String name,
      Workflow<I, O> workflow,
      Step<? extends List<? extends I>> items,
      int maxConcurrency);

  /**
   * Adds a step that waits for this long after its input completes, and then passes on the input's
   * value. The wait occupies no thread.
   *
   * @throws IllegalArgumentException if the duration is negative
   */
  <T> Step<T> sleep(String name, Duration duration, Step<T> input);

  /**
   * Adds a choice between two paths, and returns a step with the value of the path that is taken.
   * Both suppliers are called now, to define the paths. Only the steps of the chosen path run. A
   * step that one path adds can be used only within that path.
   */
  <T> Step<T> branch(
      String name,
      Step<Boolean> condition,
      Supplier<Step<? extends T>> ifTrue,
      Supplier<Step<? extends T>> ifFalse);

  /**
   * Returns a step whose value is computed from those of two others. The function must follow the
   * rules of {@link Step#map}.
   */
  <A, B, T> Step<T> combine(
      Step<A> first, Step<B> second, BiFunction<? super A, ? super B, ? extends T> function);

  /** Returns a step whose value is the list of these steps' values, in the same order. */
  <T> Step<List<T>> all(List<? extends Step<? extends T>> steps);

  /** Returns a step with a constant value. */
  <T> Step<T> value(T value);

  /**
   * Returns a step with no result, which completes when all of these have. Use it as the input of a
   * task with no payload, or as the result of a workflow that has none.
   */
  Step<Void> after(Step<?>... steps);
}
