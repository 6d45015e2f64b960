package dev.errand.cli.internal.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Admin;
import dev.errand.Run;
import dev.errand.cli.internal.input.RunSelector;
import dev.errand.internal.Checks;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One call of a tool, whose arguments have the types that its parameters give. */
final class Arguments {
  private static final int DEFAULT_PAGE_SIZE = 20;
  private static final int MAX_PAGE_SIZE = 100;

  private final JsonNode values;
  private final Reporter reporter;

  /** Sends a notification of progress, if the client asked for them. */
  @FunctionalInterface
  interface Reporter {
    void report(double progress, @Nullable Double total, String message);
  }

  Arguments(JsonNode values, Reporter reporter) {
    this.values = values;
    this.reporter = reporter;
  }

  Reporter reporter() {
    return reporter;
  }

  Optional<JsonNode> value(String name) {
    return Optional.ofNullable(values.get(name)).filter(value -> !value.isNull());
  }

  Optional<String> text(String name) {
    return value(name).map(JsonNode::asText);
  }

  /** For a parameter that is required. */
  String given(String name) {
    return text(name).orElseThrow();
  }

  /** Parses an argument's text. The error message names the argument. */
  <T> Optional<T> read(String name, Function<String, T> reader) {
    try {
      return text(name).map(reader);
    } catch (IllegalArgumentException e) {
      throw new IllegalArgumentException(
          "The argument " + name + " is wrong. " + e.getMessage(), e);
    }
  }

  boolean flag(String name) {
    return values.path(name).asBoolean();
  }

  int limit() {
    return Checks.between(
        "limit", value("limit").map(JsonNode::asInt).orElse(DEFAULT_PAGE_SIZE), 1, MAX_PAGE_SIZE);
  }

  /** The run that {@code id}, or {@code task} and {@code key}, name. */
  Run<String> run(Admin admin) {
    String id = text("id").orElse(null);
    String task = text("task").orElse(null);
    String key = text("key").orElse(null);
    if (id == null && (task == null || key == null)) {
      throw new IllegalArgumentException("Give the argument id, or both task and key.");
    }
    return RunSelector.find(admin, id, task, key);
  }
}
