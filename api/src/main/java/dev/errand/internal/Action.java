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
 * A node that executes as runs. Its one input is their payload, or the list of their payloads.
 *
 * @param <T> its value
 */
public final class Action<T> extends Node<T> implements TaskStep<T> {
  public final String name;
  public final StepStatus.Kind kind;
  public final Target<?, ?> target;

  /** The most items at once, or 0; or the milliseconds of a sleep. */
  public final long amount;

  private @Nullable Retry retry;
  private @Nullable Duration timeout;
  private boolean hasFallback;

  Action(
      GraphBuilder wiring,
      String name,
      StepStatus.Kind kind,
      Target<?, ?> target,
      Node<?> input,
      long amount) {
    super(wiring, List.of(input));
    this.name = name;
    this.kind = kind;
    this.target = target;
    this.amount = amount;
  }

  @Override
  public TaskStep<T> retry(Retry newRetry) {
    wiring.checkOpen();
    retry = requireNonNull(newRetry, "retry");
    return this;
  }

  @Override
  public TaskStep<T> timeout(Duration newTimeout) {
    wiring.checkOpen();
    timeout = Checks.positive("timeout", newTimeout);
    return this;
  }

  @Override
  public Step<T> fallback(Function<Step<Failure>, Step<? extends T>> path) {
    Step<T> joined = wiring.fallback(this, path);
    hasFallback = true;
    return joined;
  }

  @Override
  public Step<T> fallbackTo(T value) {
    return fallback(failure -> wiring.value(value));
  }

  /** The call with this step's overrides. */
  public <R> Call<R> configure(Call<R> call) {
    Call<R> retried = retry == null ? call : call.retry(retry);
    return timeout == null ? retried : retried.timeout(timeout);
  }

  /** Whether the workflow goes on if it fails. */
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
