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

/** Collects the nodes of one workflow, and refuses wiring that the compiler cannot. */
final class GraphBuilder implements Flow {
  private final Task<?, ?> workflow;
  private final List<Node<?>> nodes = new ArrayList<>();
  private final Set<String> names = new HashSet<>();
  private Node.@Nullable Path path;
  private boolean finished;

  GraphBuilder(Task<?, ?> workflow) {
    this.workflow = workflow;
  }

  @Override
  public <I, O> TaskStep<O> run(String name, Task<I, O> task, Step<? extends I> input) {
    return act(name, Kind.RUN, target(task), input, 0);
  }

  @Override
  public <O> TaskStep<O> run(String name, Task<Void, O> task) {
    return run(name, task, after());
  }

  @Override
  public <I, O> TaskStep<O> run(String name, Workflow<I, O> other, Step<? extends I> input) {
    return act(name, Kind.RUN, target(other), input, 0);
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
    return act(
        name,
        Kind.RUN,
        new Action.Target<>(task, requireNonNull(handler, "handler"), null),
        input,
        0);
  }

  @Override
  public <I, O> TaskStep<List<O>> forEach(
      String name, Task<I, O> task, Step<? extends List<? extends I>> items) {
    return act(name, Kind.FOR_EACH, target(task), items, 0);
  }

  @Override
  public <I, O> TaskStep<List<O>> forEach(
      String name, Task<I, O> task, Step<? extends List<? extends I>> items, int maxConcurrency) {
    return act(
        name,
        Kind.FOR_EACH,
        target(task),
        items,
        Checks.atLeastOne("maximum concurrency", maxConcurrency));
  }

  @Override
  public <I, O> TaskStep<List<O>> forEach(
      String name, Workflow<I, O> other, Step<? extends List<? extends I>> items) {
    return act(name, Kind.FOR_EACH, target(other), items, 0);
  }

  @Override
  public <I, O> TaskStep<List<O>> forEach(
      String name,
      Workflow<I, O> other,
      Step<? extends List<? extends I>> items,
      int maxConcurrency) {
    return act(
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
    return act(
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
    Node.Choice choice = add(new Node.Choice(this, reserve(name), own(condition), false));
    Node<? extends T> yes = follow(choice, true, ifTrue);
    Node<? extends T> no = follow(choice, false, ifFalse);
    return add(new Node.Join<>(this, choice, yes, no));
  }

  @Override
  public <A, B, T> Step<T> combine(
      Step<A> first, Step<B> second, BiFunction<? super A, ? super B, ? extends T> function) {
    requireNonNull(function, "function");
    Node<A> a = own(first);
    Node<B> b = own(second);
    return derive(List.of(a, b), values -> function.apply(values.of(a), values.of(b)));
  }

  @Override
  public <T> Step<List<T>> all(List<? extends Step<? extends T>> steps) {
    List<Node<? extends T>> parts = steps.stream().<Node<? extends T>>map(this::own).toList();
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
        new Node.Derived<>(this, inputs.stream().<Node<?>>map(this::own).toList(), function));
  }

  <T> Step<T> fallback(Action<T> action, Function<Step<Failure>, Step<? extends T>> other) {
    if (action.hasFallback()) {
      throw refusal("gives the step " + Text.quote(action.name) + " two fallbacks");
    }
    if (!Objects.equals(own(action).path, path)) {
      throw refusal(
          "gives the step " + Text.quote(action.name) + " a fallback inside of another path");
    }
    Node.Choice choice = add(new Node.Choice(this, action.name, action, true));
    Node<? extends T> instead =
        follow(
            choice, true, () -> other.apply(derive(List.of(), values -> values.failureOf(action))));
    return add(new Node.Join<>(this, choice, instead, action));
  }

  /** The node of a step that can be used here. */
  <T> Node<T> own(Step<T> step) {
    checkOpen();
    if (!(requireNonNull(step, "step") instanceof Node<T> node) || node.wiring != this) {
      throw refusal("uses a step from another workflow");
    }
    Node.Path around = path;
    while (around != null && !around.equals(node.path)) {
      around = around.choice().path;
    }
    if (around == null && node.path != null) {
      throw refusal(
          "uses a step from a path of "
              + Text.quote(node.path.choice().name)
              + " outside of that path");
    }
    return node;
  }

  List<Node<?>> finish(Node<?> result) {
    finished = true;
    checkUse(result);
    for (Node<?> node : nodes) {
      if (node instanceof Node.Join<?> join && join.choice.isFallback) {
        checkUse(join.side(true));
      } else if (!(node instanceof Node.Choice choice && choice.isFallback)) {
        node.inputs.forEach(this::checkUse);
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

  private void checkUse(Node<?> input) {
    if (input instanceof Action<?> action && action.hasFallback()) {
      throw refusal(
          "uses the step "
              + Text.quote(action.name)
              + " without its fallback. Use what fallback(...) returns");
    }
  }

  private <T> Node<? extends T> follow(
      Node.Choice choice, boolean side, Supplier<Step<? extends T>> steps) {
    path = new Node.Path(choice, side);
    try {
      return own(steps.get());
    } finally {
      path = choice.path;
    }
  }

  private <T> Action<T> act(
      String name, Kind kind, Action.Target<?, ?> target, Step<?> input, long amount) {
    return add(new Action<>(this, reserve(name), kind, target, own(input), amount));
  }

  private String reserve(String name) {
    if (!names.add(Checks.name("step name", name))) {
      throw refusal("has two steps named " + Text.quote(name));
    }
    return name;
  }

  private <N extends Node<?>> N add(N node) {
    checkOpen();
    nodes.add(node);
    return node;
  }

  private IllegalArgumentException refusal(String problem) {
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
