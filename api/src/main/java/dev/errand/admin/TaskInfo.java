package dev.errand.admin;

import dev.errand.Priority;
import java.util.List;

/**
 * A task as the live workers have published it, in {@link dev.errand.Admin#catalogue}.
 *
 * @param name the name of the task
 * @param aliases its earlier names
 * @param queue the queue that its calls go to by default
 * @param priority the default priority of its calls
 * @param payloadSchema the JSON Schema of its payload, as text
 */
public record TaskInfo(
    String name, List<String> aliases, String queue, Priority priority, String payloadSchema) {
  /** Copies the list. */
  public TaskInfo {
    aliases = List.copyOf(aliases);
  }
}
