package dev.errand.internal;

import static java.util.Objects.requireNonNull;

import dev.errand.Failure;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.TypeToken;
import dev.errand.workflow.Flow;
import dev.errand.workflow.Step;
import dev.errand.workflow.StepStatus.Kind;
import dev.errand.workflow.TaskStep;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Collects the nodes of one workflow, and rejects the mistakes that the compiler cannot, such as a
 * duplicate name or a step used outside its branch.
 */
final class GraphBuilder implements Flow {
  private final Task<?, ?> workflow;
  private final List<Node<?>> nodes = new ArrayList<>();
  private final Set<String> names = new HashSet<>();

  /** The side of the branch or fallback that is being defined, or null at the top level. */
  private Node.@Nullable Path path;

  private boolean finished;

  GraphBuilder(Task<?, ?> workflow) {
    this.workflow = workflow;
  }

  @Override
  public <I, O> TaskStep<O> run(String name, Task<I, O> task, Step<? extends I> input) {
    return addAction(name, Kind.RUN, target(task), input, 0);
  }

  @Override
  public <O> TaskStep<O> run(String name, Task<Void, O> task) {
    return run(name, task, after());
  }

  @Override
  public <I, O> TaskStep<O> run(String name, Workflow<I, O> other, Step<? extends I> input) {
    return addAction(name, Kind.RUN, target(other), input, 0);
  }

  @Override
  public <I, O> TaskStep<O> inline(
      String name,
      Class<I> payload,
      Class<O> result,
      Step<? extends I> input,
      TaskHandler<I, O> handler) {
    return inline(name, TypeToken.of(payload), TypeToken.of(result), input, handler);
  }

  @Override
  public <I, O> TaskStep<O> inline(
      String name,
      TypeToken<I> payload,
      TypeToken<O> result,
      Step<? extends I> input,
      TaskHandler<I, O> handler) {
    Task<I, O> task = Graph.stepTask(workflow, Checks.name("step name", name), payload, result);
    return addAction(
        name,
        Kind.RUN,
        new Action.Target<>(task, requireNonNull(handler, "handler"), null),
        input,
        0);
  }

  @Override
  public <I, O> TaskStep<List<O>> forEach(
      String name, Task<I, O> task, Step<? extends List<? extends I>> items) {
    return addAction(name, Kind.FOR_EACH, target(task), items, 0);
  }

  @Override
  public <I, O> TaskStep<List<O>> forEach(
      String name, Task<I, O> task, Step<? extends List<? extends I>> items, int maxConcurrency) {
    return addAction(
        name,
        Kind.FOR_EACH,
        target(task),
        items,
        Checks.atLeastOne("maximum concurrency", maxConcurrency));
  }

  @Override
  public <I, O> TaskStep<List<O>> forEach(
      String name, Workflow<I, O> other, Step<? extends List<? extends I>> items) {
    return addAction(name, Kind.FOR_EACH, target(other), items, 0);
  }

  @Override
  public <I, O> TaskStep<List<O>> forEach(
      String name,
      Workflow<I, O> other,
      Step<? extends List<? extends I>> items,
      int maxConcurrency) {
    return addAction(
        name,
        Kind.FOR_EACH,
        target(other),
        items,
        Checks.atLeastOne("maximum concurrency", maxConcurrency));
  }

  @Override
  public <T> Step<T> sleep(String name, Duration duration, Step<T> input) {
    long millis = Checks.notNegative("duration of a sleep", duration).plusNanos(999_999).toMillis();
    TypeToken<Void> none = TypeToken.of(Void.class);
    Task<Void, Void> task = Graph.stepTask(workflow, Checks.name("step name", name), none, none);
    return addAction(
        name,
        Kind.SLEEP,
        new Action.Target<>(task, (payload, context) -> null, null),
        input,
        millis);
  }

  @Override
  public <T> Step<T> branch(
      String name,
      Step<Boolean> condition,
      Supplier<Step<? extends T>> ifTrue,
      Supplier<Step<? extends T>> ifFalse) {
    Node.Choice choice = add(new Node.Choice(this, reserveName(name), nodeOf(condition), false));
    Node<? extends T> yes = buildPath(choice, true, ifTrue);
    Node<? extends T> no = buildPath(choice, false, ifFalse);
    return add(new Node.Join<>(this, choice, yes, no));
  }

  @Override
  public <A, B, T> Step<T> combine(
      Step<A> first, Step<B> second, BiFunction<? super A, ? super B, ? extends T> function) {
    requireNonNull(function, "function");
    Node<A> a = nodeOf(first);
    Node<B> b = nodeOf(second);
    return derive(List.of(a, b), values -> function.apply(values.of(a), values.of(b)));
  }

  @Override
  public <T> Step<List<T>> all(List<? extends Step<? extends T>> steps) {
    List<Node<? extends T>> parts = steps.stream().<Node<? extends T>>map(this::nodeOf).toList();
    return derive(parts, values -> parts.stream().<T>map(values::of).toList());
  }

  @Override
  public <T> Step<T> value(T value) {
    return derive(List.of(), values -> value);
  }

  @Override
  @SuppressWarnings("NullAway") // Null is the one value of Void.
  public Step<Void> after(Step<?>... steps) {
    return derive(List.of(steps), values -> null);
  }

  <P> Step<P> payload() {
    return add(new Node.Payload<>(this));
  }

  <T> Step<T> derive(List<? extends Step<?>> inputs, Function<Node.Values, ? extends T> function) {
    return add(
        new Node.Derived<>(this, inputs.stream().<Node<?>>map(this::nodeOf).toList(), function));
  }

  <T> Step<T> fallback(Action<T> action, Function<Step<Failure>, Step<? extends T>> other) {
    if (action.hasFallback()) {
      throw invalid("gives the step " + Text.quote(action.name) + " two fallbacks");
    }
    if (!Objects.equals(nodeOf(action).path, path)) {
      throw invalid(
          "gives the step " + Text.quote(action.name) + " a fallback inside of another path");
    }
    Node.Choice choice = add(new Node.Choice(this, action.name, action, true));
    Node<? extends T> fallbackValue =
        buildPath(
            choice, true, () -> other.apply(derive(List.of(), values -> values.failureOf(action))));
    return add(new Node.Join<>(this, choice, fallbackValue, action));
  }

  /**
   * Returns the step's node, after checking that it belongs to this workflow and is visible from
   * the current branch.
   */
  <T> Node<T> nodeOf(Step<T> step) {
    checkOpen();
    if (!(requireNonNull(step, "step") instanceof Node<T> node) || node.builder != this) {
      throw invalid("uses a step from another workflow");
    }
    Node.Path enclosing = path;
    while (enclosing != null && !enclosing.equals(node.path)) {
      enclosing = enclosing.choice().path;
    }
    if (enclosing == null && node.path != null) {
      throw invalid(
          "uses a step from a path of "
              + Text.quote(node.path.choice().name)
              + " outside of that path");
    }
    return node;
  }

  List<Node<?>> finish(Node<?> result) {
    finished = true;
    checkFallbackNotBypassed(result);
    for (Node<?> node : nodes) {
      if (node instanceof Node.Join<?> join && join.choice.isFallback) {
        checkFallbackNotBypassed(join.side(true));
      } else if (!(node instanceof Node.Choice choice && choice.isFallback)) {
        node.inputs.forEach(this::checkFallbackNotBypassed);
      }
    }
    return List.copyOf(nodes);
  }

  Node.@Nullable Path path() {
    return path;
  }

  void checkOpen() {
    if (finished) {
      throw new IllegalArgumentException(
          "This step is from another workflow, "
              + Text.quote(workflow.name())
              + ", whose definition has ended.");
    }
  }

  private void checkFallbackNotBypassed(Node<?> input) {
    if (input instanceof Action<?> action && action.hasFallback()) {
      throw invalid(
          "uses the step "
              + Text.quote(action.name)
              + " without its fallback. Use what fallback(...) returns");
    }
  }

  private <T> Node<? extends T> buildPath(
      Node.Choice choice, boolean side, Supplier<Step<? extends T>> steps) {
    path = new Node.Path(choice, side);
    try {
      return nodeOf(steps.get());
    } finally {
      path = choice.path;
    }
  }

  private <T> Action<T> addAction(
      String name, Kind kind, Action.Target<?, ?> target, Step<?> input, long amount) {
    return add(new Action<>(this, reserveName(name), kind, target, nodeOf(input), amount));
  }

  private String reserveName(String name) {
    if (!names.add(Checks.name("step name", name))) {
      throw invalid("has two steps named " + Text.quote(name));
    }
    return name;
  }

  private <N extends Node<?>> N add(N node) {
    checkOpen();
    nodes.add(node);
    return node;
  }

  private IllegalArgumentException invalid(String problem) {
    return new IllegalArgumentException(
        "The workflow " + Text.quote(workflow.name()) + " " + problem + ".");
  }

  private static <I, O> Action.Target<I, O> target(Task<I, O> task) {
    return new Action.Target<>(requireNonNull(task, "task"), null, null);
  }

  private static <I, O> Action.Target<I, O> target(Workflow<I, O> workflow) {
    return new Action.Target<>(workflow.task(), null, workflow);
  }
}
