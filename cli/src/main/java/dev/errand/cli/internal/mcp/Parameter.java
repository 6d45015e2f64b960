package dev.errand.cli.internal.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.terminal.Listing;
import java.util.List;

/**
 * One argument of a tool.
 *
 * @param schema its JSON Schema
 */
record Parameter(String name, ObjectNode schema, boolean required) {
  static final Parameter CURSOR = text("cursor", "The nextCursor of the page before.");
  static final Parameter LIMIT =
      typed("limit", "integer", "The most items in the page, from 1 to 100. The default is 20.");

  static Parameter text(String name, String description) {
    return typed(name, "string", description);
  }

  static Parameter typed(String name, String type, String description) {
    Parameter parameter = any(name, description);
    parameter.schema.put("type", type);
    return parameter;
  }

  static Parameter any(String name, String description) {
    return new Parameter(name, JsonText.object().put("description", description), false);
  }

  Parameter oneOf(List<String> values) {
    return new Parameter(name, schema.deepCopy().set("enum", JsonText.texts(values)), required);
  }

  Parameter asRequired() {
    return new Parameter(name, schema, true);
  }

  /** Refuses a value that its schema does not allow. Null stands for an absent one. */
  void check(JsonNode value) {
    if (value.isNull() || value.isMissingNode()) {
      if (required) {
        throw wrong("is missing");
      }
      return;
    }
    String type = schema.path("type").asText();
    boolean fits =
        switch (type) {
          case "string" -> value.isTextual();
          case "integer" -> value.canConvertToExactIntegral() && value.canConvertToInt();
          case "boolean" -> value.isBoolean();
          default -> true;
        };
    if (!fits) {
      throw wrong("is " + Listing.cut(value.toString(), 60) + ", and must be of the type " + type);
    }
  }

  private IllegalArgumentException wrong(String problem) {
    return new IllegalArgumentException(
        "The argument %s %s. %s".formatted(name, problem, schema.path("description").asText()));
  }
}
