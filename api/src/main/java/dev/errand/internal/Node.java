package dev.errand.internal;

import static java.util.Objects.requireNonNull;

import dev.errand.Failure;
import dev.errand.workflow.Step;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A step as the engine sees it. A node's inputs always come before it in its {@link Graph}.
 *
 * @param <T> its value
 */
public abstract class Node<T> implements Step<T> {
  /** The nodes whose values this one needs. */
  public final List<Node<?>> inputs;

  /**
   * The side of the branch or fallback that contains this node, or null if the node is always
   * reached.
   */
  public final @Nullable Path path;

  final GraphBuilder builder;

  Node(GraphBuilder builder, List<Node<?>> inputs) {
    this.builder = builder;
    this.inputs = inputs;
    this.path = builder.path();
  }

  @Override
  public final <U> Step<U> map(Function<? super T, ? extends U> function) {
    requireNonNull(function, "function");
    return builder.derive(List.of(this), values -> function.apply(values.of(this)));
  }

  @Override
  public final Step<T> after(Step<?>... others) {
    List<Step<?>> all = new ArrayList<>(List.of(others));
    all.add(this);
    return builder.derive(all, values -> values.of(this));
  }

  /** The values in one run of the workflow. */
  public interface Values {
    /** Returns the value of a node that has completed. */
    <T> T of(Node<T> node);

    /** What went wrong in a step that has failed. */
    Failure failureOf(Action<?> action);
  }

  /** One side of a choice. */
  public record Path(Choice choice, boolean side) {}

  /** The workflow's payload. */
  public static final class Payload<T> extends Node<T> {
    Payload(GraphBuilder builder) {
      super(builder, List.of());
    }
  }

  /** A value that is computed from other nodes whenever it is needed, and never stored. */
  public static final class Derived<T> extends Node<T> {
    public final Function<Values, ? extends T> function;

    Derived(GraphBuilder builder, List<Node<?>> inputs, Function<Values, ? extends T> function) {
      super(builder, inputs);
      this.function = function;
    }
  }

  /**
   * A decision that is stored once made: a branch's condition, or whether the action that is its
   * input has failed.
   */
  public static final class Choice extends Node<Boolean> {
    /** The name of the branch, or of the action that has the fallback. */
    public final String name;

    public final boolean isFallback;

    Choice(GraphBuilder builder, String name, Node<?> input, boolean isFallback) {
      super(builder, List.of(input));
      this.name = name;
      this.isFallback = isFallback;
    }
  }

  /** The value of the side of a choice that was taken. */
  public static final class Join<T> extends Node<T> {
    public final Choice choice;
    private final Node<? extends T> ifTrue;
    private final Node<? extends T> ifFalse;

    Join(GraphBuilder builder, Choice choice, Node<? extends T> ifTrue, Node<? extends T> ifFalse) {
      super(builder, List.of(choice, ifTrue, ifFalse));
      this.choice = choice;
      this.ifTrue = ifTrue;
      this.ifFalse = ifFalse;
    }

    /** The last node of a side. */
    public Node<? extends T> side(boolean side) {
      return side ? ifTrue : ifFalse;
    }
  }
}
