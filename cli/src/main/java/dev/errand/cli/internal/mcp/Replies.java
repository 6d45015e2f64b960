package dev.errand.cli.internal.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.RunStatus;
import dev.errand.admin.Page;
import dev.errand.admin.TaskInfo;
import dev.errand.cli.internal.json.AdminJson;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.json.RunJson;
import java.util.List;
import java.util.function.Function;

/** Keeps replies small enough for an agent's context, and says where something was cut. */
final class Replies {
  private static final int MAX_LENGTH_IN_LIST = 500;
  private static final int MAX_LENGTH = 16_000;
  private static final int MAX_FRAMES = 5;
  private static final int MAX_STEPS = 100;

  private Replies() {}

  /** A run for a list: without its errors, but with the message of its ending. */
  static ObjectNode brief(RunStatus run) {
    ObjectNode json =
        RunJson.of(run, MAX_LENGTH_IN_LIST).without(List.of("errors", "payloadBase64"));
    return cut(json, MAX_LENGTH_IN_LIST, "message", "headers", "progress");
  }

  /** A run in full, with its errors and steps. */
  static ObjectNode whole(RunStatus run) {
    ObjectNode json = RunJson.withSteps(run, MAX_LENGTH).without("payloadBase64");
    for (JsonNode error : json.path("errors")) {
      shorten((ObjectNode) error, "stack", MAX_FRAMES);
      shorten((ObjectNode) error, "causes", 3);
      cut((ObjectNode) error, 2 * MAX_LENGTH_IN_LIST, "message");
      for (JsonNode cause : error.path("causes")) {
        cut((ObjectNode) cause, MAX_LENGTH_IN_LIST, "message").remove(List.of("stack", "causes"));
      }
    }
    shorten(json, "steps", MAX_STEPS);
    json.path("steps").forEach(step -> shorten((ObjectNode) step, "runIds", MAX_FRAMES));
    return cut(json, 4 * MAX_LENGTH_IN_LIST, "message", "headers");
  }

  static ObjectNode task(TaskInfo task) {
    return cut(AdminJson.task(task), MAX_LENGTH, "payloadSchema");
  }

  static ObjectNode page(String field, Page<RunStatus> page) {
    ObjectNode json = JsonText.object().set(field, JsonText.array(page.items(), Replies::brief));
    return json.put("nextCursor", page.next().orElse(null));
  }

  /** A page of a list that is in order of name. Its cursor is the last name that it has. */
  static <T> ObjectNode page(
      String field,
      List<T> all,
      Function<T, String> name,
      Function<T, JsonNode> view,
      Arguments arguments) {
    String after = arguments.text("cursor").orElse("");
    List<T> rest = all.stream().filter(item -> name.apply(item).compareTo(after) > 0).toList();
    List<T> items = rest.subList(0, Math.min(arguments.limit(), rest.size()));
    ObjectNode json = JsonText.object().set(field, JsonText.array(items, view));
    return json.put(
        "nextCursor", items.size() < rest.size() ? name.apply(items.get(items.size() - 1)) : null);
  }

  /** A value that is too long becomes the start of its JSON text. */
  private static ObjectNode cut(ObjectNode json, int maxLength, String... fields) {
    for (String field : fields) {
      JsonText.putTruncated(json, field, json.path(field).toString(), maxLength);
    }
    return json;
  }

  private static void shorten(ObjectNode json, String field, int maxItems) {
    if (json.get(field) instanceof ArrayNode items && items.size() > maxItems) {
      json.set(field, JsonText.array(items.valueStream().limit(maxItems).toList(), item -> item));
      json.put(field + "Truncated", true);
    }
  }
}
