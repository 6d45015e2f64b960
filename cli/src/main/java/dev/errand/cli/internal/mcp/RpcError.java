package dev.errand.cli.internal.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.NullNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.cli.internal.json.JsonText;

/** Refuses a message that the SDK would answer wrongly, or not at all. */
@SuppressWarnings("serial") // It is never stored.
final class RpcError extends Exception {
  static final int PARSE_ERROR = -32700;
  static final int INVALID_REQUEST = -32600;
  static final int INVALID_PARAMS = -32602;
  static final int INTERNAL_ERROR = -32603;
  static final int UNSUPPORTED_VERSION = -32022;

  private final ObjectNode reply = JsonText.object().put("jsonrpc", "2.0");

  /** For a message whose id cannot be read. */
  RpcError(int code, String message) {
    this(NullNode.getInstance(), code, message);
  }

  RpcError(JsonNode id, int code, String message) {
    super(message, null, false, false);
    reply.set("id", id.isMissingNode() ? NullNode.getInstance() : id);
    reply.putObject("error").put("code", code).put("message", message);
  }

  RpcError withData(JsonNode data) {
    reply.withObjectProperty("error").set("data", data);
    return this;
  }

  /** The JSON-RPC response, on one line. */
  String reply() {
    return reply.toString();
  }
}
