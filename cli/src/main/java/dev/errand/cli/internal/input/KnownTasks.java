package dev.errand.cli.internal.input;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.Admin;
import dev.errand.BuiltInTasks;
import dev.errand.Task;
import dev.errand.admin.TaskInfo;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The tasks that a call by name can reach: those in the catalogue, and the built-in ones. */
public final class KnownTasks {
  private static final List<TaskInfo> BUILT_IN =
      List.of(
          builtIn(BuiltInTasks.FAIL, "message", "string"),
          builtIn(BuiltInTasks.SLEEP, "seconds", "number"),
          builtIn(BuiltInTasks.TRACE, "message", "string"));

  private final Map<String, TaskInfo> byName = new TreeMap<>();

  /** Reads the catalogue. */
  public KnownTasks(Admin admin) {
    BUILT_IN.forEach(task -> byName.put(task.name(), task));
    admin.catalogue().forEach(task -> byName.put(task.name(), task));
  }

  /** In order of name. */
  public List<TaskInfo> all() {
    return List.copyOf(byName.values());
  }

  /** The task with this name or alias. */
  public Optional<TaskInfo> find(String name) {
    return Optional.ofNullable(byName.get(name))
        .or(() -> all().stream().filter(task -> task.aliases().contains(name)).findFirst());
  }

  /**
   * The task with this name or alias.
   *
   * @param remedy the last sentence of the error message
   * @throws IllegalArgumentException if there is none
   */
  public TaskInfo require(String name, String remedy) {
    return find(Checks.name("task name", name))
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "The task %s is not built in, and no live worker handles it.%s %s"
                        .formatted(Text.quote(name), suggestion(name), remedy)));
  }

  /** As {@link Names#suggestion}, among these tasks. */
  public String suggestion(String name) {
    return Names.suggestion(name, byName.keySet());
  }

  /** Refuses a command's call that could reach no worker, or that lacks its payload. */
  public void checkCall(String name, boolean hasQueue, boolean hasPayload) {
    if (!hasQueue) {
      require(name, "To submit it all the same, say where it goes with --queue.");
    }
    Optional<TaskInfo> task = find(name).filter(KnownTasks::needsPayload);
    if (!hasPayload && task.isPresent()) {
      throw new IllegalArgumentException(
          "The task %s needs a payload. Give --payload with JSON of this schema: %s"
              .formatted(Text.quote(name), Listing.cut(task.get().payloadSchema(), 500)));
    }
  }

  /** Whether the task's schema asks for a payload of some type. */
  public static boolean needsPayload(TaskInfo task) {
    JsonNode type = JsonText.value(task.payloadSchema()).path("type");
    return type.isTextual() && !type.asText().equals("null");
  }

  private static TaskInfo builtIn(Task<?, ?> task, String field, String type) {
    ObjectNode schema = JsonText.object().put("type", "object");
    schema.putObject("properties").putObject(field).put("type", type);
    return new TaskInfo(task.name(), List.of(), task.queue(), task.priority(), schema.toString());
  }
}
