package dev.errand.workflow;

import static java.util.Objects.requireNonNull;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Priority;
import dev.errand.Task;
import dev.errand.TypeToken;
import dev.errand.Worker;
import dev.errand.internal.Graph;
import dev.errand.internal.WorkflowTasks;

/**
 * A named, typed graph of steps, whose progress is stored so that it survives the loss of a worker.
 * A workflow is submitted, keyed, scheduled, awaited, watched and cancelled like a task. Give it to
 * a worker with {@link Worker.Builder#handle(Workflow)}. Immutable.
 *
 * <pre>{@code
 * Workflow<Order, Receipt> checkout =
 *     Workflow.define("checkout", Order.class, Receipt.class, (flow, order) -> {
 *       Step<Payment> payment = flow.run("charge", CHARGE, order);
 *       return flow.run("confirm", CONFIRM, payment);
 *     });
 * }</pre>
 *
 * <p>Each step is a run of its own. It has the workflow's headers, and also the workflow's priority
 * unless that is {@link Priority#NORMAL}. The workflow succeeds when every step on the paths taken
 * has completed. It becomes a dead letter when a step with no fallback fails, and a replay resumes
 * at that step.
 *
 * <p>{@link Call#timeout} limits the time of the whole workflow, but no longer applies once it is
 * replayed. {@link Call#retry} has no effect, since each step has its own retry policy.
 *
 * @param <P> the type of the payload
 * @param <R> the type of the result
 */
public final class Workflow<P, R> {
  private final Task<P, R> task;
  private final Definition<P, R> definition;

  private Workflow(Task<P, R> task, Definition<P, R> definition) {
    this.task = task;
    this.definition = definition;
    WorkflowTasks.add(task);
  }

  /**
   * Defines a workflow. Workflows and tasks share one set of names.
   *
   * @throws IllegalArgumentException if two steps have one name, or a step is used outside of its
   *     workflow or its branch
   */
  public static <P, R> Workflow<P, R> define(
      String name, Class<P> payload, Class<R> result, Definition<P, R> definition) {
    return define(name, TypeToken.of(payload), TypeToken.of(result), definition);
  }

  /** Defines a workflow with a generic payload or result. */
  public static <P, R> Workflow<P, R> define(
      String name, TypeToken<P> payload, TypeToken<R> result, Definition<P, R> definition) {
    Workflow<P, R> workflow =
        new Workflow<>(Task.of(name, payload, result), requireNonNull(definition, "definition"));
    Graph.of(workflow);
    return workflow;
  }

  /**
   * Creates a call with this payload. Nothing happens until the call is submitted.
   *
   * @throws IllegalArgumentException if the payload is null and the workflow needs one
   */
  public Call<R> call(P payload) {
    return task.call(payload);
  }

  /**
   * Creates a call of a workflow that has no payload.
   *
   * @throws IllegalArgumentException if the workflow needs a payload
   */
  public Call<R> call() {
    return task.call();
  }

  /**
   * Sets the queue of the workflow and of its inline steps. Other steps go to the queues of their
   * tasks. The default is {@value Task#DEFAULT_QUEUE}.
   */
  public Workflow<P, R> withQueue(String queue) {
    return new Workflow<>(task.withQueue(queue), definition);
  }

  /** Sets the priority of calls that set none. The default is {@link Priority#NORMAL}. */
  public Workflow<P, R> withPriority(Priority priority) {
    return new Workflow<>(task.withPriority(priority), definition);
  }

  /** Adds an earlier name of this workflow, as {@link Task#withAlias} does for a task. */
  public Workflow<P, R> withAlias(String alias) {
    return new Workflow<>(task.withAlias(alias), definition);
  }

  /** Returns the name, which is stored with each run. */
  public String name() {
    return task.name();
  }

  /** Returns the workflow as a task, for methods such as {@link Errand#find}. */
  public Task<P, R> task() {
    return task;
  }

  /** Returns the function that defines the steps. */
  public Definition<P, R> definition() {
    return definition;
  }

  @Override
  public String toString() {
    return "Workflow[" + name() + "]";
  }

  /**
   * Defines the steps of a workflow. It is called when the workflow is defined and when it is added
   * to a worker, and never for an individual run. It must build the same graph each time.
   *
   * @param <P> the type of the payload
   * @param <R> the type of the result
   */
  @FunctionalInterface
  public interface Definition<P, R> {
    /** Adds the steps to the flow, and returns the step whose value is the workflow's result. */
    Step<? extends R> define(Flow flow, Step<P> payload);
  }
}
