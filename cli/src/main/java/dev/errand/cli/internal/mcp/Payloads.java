package dev.errand.cli.internal.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import com.networknt.schema.Schema;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.errand.admin.TaskInfo;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.terminal.Listing;
import dev.errand.internal.Text;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Checks an agent's payload now, while it can still correct it, and not when the run is due. */
final class Payloads {
  private static final int MAX_PROBLEMS = 5;

  private Payloads() {}

  /** The payload as JSON text. */
  static String check(TaskInfo task, JsonNode payload) {
    JsonNode schema = JsonText.value(task.payloadSchema());
    List<String> problems = problems(schema, payload);
    if (problems.isEmpty()) {
      return payload.toString();
    }
    // Some clients send an argument that has no type in its schema as a string of JSON.
    Optional<JsonNode> inner =
        payload.isTextual() ? JsonText.parse(payload.asText()) : Optional.empty();
    if (inner.isPresent() && problems(schema, inner.get()).isEmpty()) {
      return inner.get().toString();
    }
    throw new IllegalArgumentException(
        "The payload does not fit the task %s: %s. Its schema is %s"
            .formatted(
                Text.quote(task.name()),
                String.join("; ", problems),
                Listing.cut(task.payloadSchema(), 2000)));
  }

  private static List<String> problems(JsonNode schema, JsonNode payload) {
    // This registry fetches nothing, whatever a schema refers to.
    Schema compiled =
        SchemaRegistry.withDefaultDialect(
                SpecificationVersion.DRAFT_2020_12,
                registry -> registry.schemaLoader(loader -> loader.fetchRemoteResources(false)))
            .getSchema(schema);
    Stream<String> wrong =
        compiled.validate(payload).stream()
            .map(error -> "payload" + error.getInstanceLocation() + ": " + error.getMessage());
    return Stream.concat(wrong, unknownFields(schema, payload))
        .limit(MAX_PROBLEMS)
        .map(problem -> Listing.cut(problem, 200))
        .toList();
  }

  /** A worker ignores these, so a misspelt field would silently have no value. */
  private static Stream<String> unknownFields(JsonNode schema, JsonNode payload) {
    if (!schema.has("properties") || schema.has("additionalProperties")) {
      return Stream.empty();
    }
    return payload.properties().stream()
        .map(Map.Entry::getKey)
        .filter(field -> !schema.path("properties").has(field))
        .map(field -> "it has no field " + Text.quote(field));
  }
}
