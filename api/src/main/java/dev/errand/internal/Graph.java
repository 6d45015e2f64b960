package dev.errand.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.Task;
import dev.errand.TypeToken;
import dev.errand.workflow.Workflow;
import java.util.List;
import java.util.UUID;

/**
 * The nodes of a workflow, in topological order.
 *
 * @param workflow the workflow
 * @param nodes every node, each after its inputs
 * @param result the node whose value is the result
 */
public record Graph<P, R>(Workflow<P, R> workflow, List<Node<?>> nodes, Node<? extends R> result) {
  private static final int NAME_CHARACTERS = 100;

  /**
   * Builds the graph by running the workflow's definition.
   *
   * @throws IllegalArgumentException if the steps are connected wrongly
   */
  public static <P, R> Graph<P, R> of(Workflow<P, R> workflow) {
    GraphBuilder builder = new GraphBuilder(workflow.task());
    Node<? extends R> result =
        builder.nodeOf(workflow.definition().define(builder, builder.payload()));
    return new Graph<>(workflow, builder.finish(result), result);
  }

  /**
   * Creates the task of an inline or sleep step. Its name is {@code workflow/step}, with an alias
   * for each alias of the workflow.
   */
  public static <I, O> Task<I, O> stepTask(
      Task<?, ?> workflow, String step, TypeToken<I> payload, TypeToken<O> result) {
    Task<I, O> task =
        Task.of(stepTaskName(workflow.name(), step), payload, result).withQueue(workflow.queue());
    for (String alias : workflow.aliases()) {
      task = task.withAlias(stepTaskName(alias, step));
    }
    return task;
  }

  private static String stepTaskName(String workflow, String step) {
    String name = workflow + "/" + step;
    if (name.codePointCount(0, name.length()) <= NAME_CHARACTERS) {
      return name;
    }
    String hash = UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
    return name.substring(0, name.offsetByCodePoints(0, NAME_CHARACTERS - hash.length() - 1))
        + "/"
        + hash;
  }
}
