package dev.errand.cli.internal.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.cli.internal.json.JsonText;
import io.modelcontextprotocol.spec.McpSchema;
import java.util.Map;

/**
 * A client's request or notification. This server sends no requests, so it expects no responses.
 */
record Message(JsonNode json) {
  private static final String REVISION = "/params/_meta/io.modelcontextprotocol~1protocolVersion";
  private static final Map<String, Class<?>> SESSION_PARAMS =
      Map.of(
          McpSchema.METHOD_INITIALIZE, McpSchema.InitializeRequest.class,
          McpSchema.METHOD_TOOLS_CALL, McpSchema.CallToolRequest.class,
          McpSchema.METHOD_RESOURCES_READ, McpSchema.ReadResourceRequest.class,
          McpSchema.METHOD_PROMPT_GET, McpSchema.GetPromptRequest.class,
          McpSchema.METHOD_LOGGING_SET_LEVEL, McpSchema.SetLevelRequest.class);

  static Message parse(String text) throws RpcError {
    JsonNode json =
        JsonText.parse(text)
            .orElseThrow(() -> new RpcError(RpcError.PARSE_ERROR, "The message is not JSON."));
    JsonNode id = json.path("id");
    if (!json.path("jsonrpc").asText().equals("2.0")
        || !json.path("method").isTextual()
        || json.path("method").asText().isBlank()
        || !(id.isMissingNode() || id.isTextual() || id.isInt() || id.isLong())) {
      throw new RpcError(
          RpcError.INVALID_REQUEST, "A message must be one JSON-RPC 2.0 request or notification.");
    }
    return new Message(json);
  }

  /** A missing node for a notification. */
  JsonNode id() {
    return json.path("id");
  }

  String method() {
    return json.path("method").asText();
  }

  /** Whether the message names its protocol revision, as requests do from 2026 on. */
  boolean isStateless() {
    return json.at(REVISION).isTextual();
  }

  /**
   * Refuses parameters that the SDK's session server cannot parse, as it would never answer them.
   */
  void checkForSession(McpFeatures features) throws RpcError {
    Class<?> type = SESSION_PARAMS.get(method());
    if (type != null && !id().isMissingNode() && !fits(features, type)) {
      throw new RpcError(
          id(), RpcError.INVALID_PARAMS, "The params are not those that " + method() + " takes.");
    }
  }

  private boolean fits(McpFeatures features, Class<?> type) {
    if (!json.path("params").isObject()) {
      return false;
    }
    try {
      features.as(type, json.path("params"));
      return true;
    } catch (IllegalArgumentException e) {
      return false;
    }
  }
}
