package dev.errand.internal;

import static java.util.Objects.requireNonNull;

import dev.errand.Call;
import dev.errand.Failure;
import dev.errand.Retry;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.workflow.Step;
import dev.errand.workflow.StepStatus;
import dev.errand.workflow.TaskStep;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A node that executes as one or more runs. Its single input is the run's payload or, for a {@code
 * forEach}, the list of payloads.
 *
 * @param <T> the type of the step's value
 */
public final class Action<T> extends Node<T> implements TaskStep<T> {
  public final String name;
  public final StepStatus.Kind kind;
  public final Target<?, ?> target;

  /**
   * For a {@code forEach}, the maximum concurrency, or 0 for no limit. For a sleep, its length in
   * milliseconds.
   */
  public final long amount;

  private @Nullable Retry retry;
  private @Nullable Duration timeout;
  private boolean hasFallback;

  Action(
      GraphBuilder builder,
      String name,
      StepStatus.Kind kind,
      Target<?, ?> target,
      Node<?> input,
      long amount) {
    super(builder, List.of(input));
    this.name = name;
    this.kind = kind;
    this.target = target;
    this.amount = amount;
  }

  @Override
  public TaskStep<T> retry(Retry newRetry) {
    builder.checkOpen();
    retry = requireNonNull(newRetry, "retry");
    return this;
  }

  @Override
  public TaskStep<T> timeout(Duration newTimeout) {
    builder.checkOpen();
    timeout = Checks.positive("timeout", newTimeout);
    return this;
  }

  @Override
  public Step<T> fallback(Function<Step<Failure>, Step<? extends T>> path) {
    Step<T> joined = builder.fallback(this, path);
    hasFallback = true;
    return joined;
  }

  @Override
  public Step<T> fallbackTo(T value) {
    return fallback(failure -> builder.value(value));
  }

  /** Applies this step's retry and timeout overrides to a call. */
  public <R> Call<R> configure(Call<R> call) {
    Call<R> retried = retry == null ? call : call.retry(retry);
    return timeout == null ? retried : retried.timeout(timeout);
  }

  /** Whether the workflow continues when this step fails. */
  public boolean hasFallback() {
    return hasFallback;
  }

  /**
   * What an action runs.
   *
   * @param task its task
   * @param handler the handler, if it comes with the workflow
   * @param workflow the workflow that the task stands for, if any
   */
  public record Target<I, O>(
      Task<I, O> task, @Nullable TaskHandler<I, O> handler, @Nullable Workflow<I, O> workflow) {}
}
