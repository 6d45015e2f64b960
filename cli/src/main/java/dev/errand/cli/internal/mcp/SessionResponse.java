package dev.errand.cli.internal.mcp;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.cli.internal.json.JsonText;
import jakarta.servlet.http.HttpServletResponse;
import jakarta.servlet.http.HttpServletResponseWrapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;

/**
 * Intercepts an error response of the SDK's session server, whose body is an exception with its
 * stack trace, so that a JSON-RPC error can be sent instead.
 */
final class SessionResponse extends HttpServletResponseWrapper {
  private final StringWriter refusal = new StringWriter();

  SessionResponse(HttpServletResponse response) {
    super(response);
  }

  @Override
  public PrintWriter getWriter() throws IOException {
    return isRefusal() ? new PrintWriter(refusal) : super.getWriter();
  }

  @Override
  public void sendError(int status) {
    setStatus(status);
  }

  @Override
  public void sendError(int status, String message) {
    setStatus(status);
  }

  boolean isRefusal() {
    return getStatus() >= SC_BAD_REQUEST;
  }

  /** The JSON-RPC error to send in place of the intercepted response. */
  RpcError error(JsonNode id) {
    String said = JsonText.value(refusal.toString()).at("/jsonRpcError/message").asText();
    if (getStatus() >= SC_INTERNAL_SERVER_ERROR) {
      return new RpcError(id, RpcError.INTERNAL_ERROR, "The server failed, or is stopping.");
    }
    String message =
        switch (getStatus()) {
          case SC_NOT_FOUND -> "There is no such session. Send initialize to the MCP endpoint.";
          case SC_METHOD_NOT_ALLOWED -> "Send a message with POST.";
          default -> said.isEmpty() ? "The request is not valid." : said;
        };
    return new RpcError(id, RpcError.INVALID_REQUEST, message);
  }
}
