package dev.errand.cli.internal.mcp;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.cli.internal.json.JsonText;
import io.modelcontextprotocol.modern.server.transport.HttpServletMcpTransport;
import io.modelcontextprotocol.server.McpServer;
import io.modelcontextprotocol.server.McpSyncServer;
import io.modelcontextprotocol.server.transport.HttpServletStreamableServerTransportProvider;
import io.modelcontextprotocol.spec.McpSchema;
import jakarta.servlet.ServletException;
import jakarta.servlet.http.HttpServlet;
import jakarta.servlet.http.HttpServletRequest;
import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;
import java.io.InputStream;

/** Streamable HTTP. The revision in a request's body or header decides which server answers. */
@SuppressWarnings("serial") // It is never stored.
final class McpServlet extends HttpServlet implements AutoCloseable {
  private static final String STATELESS_REVISION = "2026-07-28";

  private final McpFeatures features;
  private final HttpServletStreamableServerTransportProvider sessions;
  private final McpSyncServer sessionServer;
  private final HttpServletMcpTransport stateless;

  McpServlet(McpFeatures features, String path) {
    this.features = features;
    sessions =
        HttpServletStreamableServerTransportProvider.builder()
            .jsonMapper(features.mapper())
            .mcpEndpoint(path)
            .build();
    sessionServer = SessionServer.start(features, McpServer.sync(sessions));
    stateless =
        HttpServletMcpTransport.builder(StatelessServer.of(features))
            .jsonMapper(features.mapper())
            .endpoint(path)
            .build();
  }

  @Override
  protected void service(HttpServletRequest request, HttpServletResponse response)
      throws ServletException, IOException {
    try {
      route(request, response);
    } catch (RpcError e) {
      response.setStatus(Math.max(response.getStatus(), HttpServletResponse.SC_BAD_REQUEST));
      response.setContentType("application/json");
      response.getOutputStream().write(e.reply().getBytes(UTF_8));
    }
  }

  private void route(HttpServletRequest request, HttpServletResponse response)
      throws ServletException, IOException, RpcError {
    Message message =
        request.getMethod().equals("POST") ? peek(request) : new Message(JsonText.object());
    String revision = request.getHeader("MCP-Protocol-Version");
    if (message.isStateless() || STATELESS_REVISION.equals(revision)) {
      stateless.service(request, response);
      return;
    }
    // An initialize agrees on the revision in its body, and clients before 2025-06-18 name none.
    if (revision != null
        && !sessions.protocolVersions().contains(revision)
        && !message.method().equals(McpSchema.METHOD_INITIALIZE)) {
      throw unsupported(message, revision);
    }
    message.checkForSession(features);
    SessionResponse answer = new SessionResponse(response);
    sessions.service(request, answer);
    if (answer.isRefusal()) {
      throw answer.error(message.id());
    }
  }

  /** The dashboard has the body in memory, within its limit, so it can be read again. */
  private static Message peek(HttpServletRequest request) throws IOException, RpcError {
    InputStream body = request.getInputStream();
    body.mark(Integer.MAX_VALUE);
    String text = new String(body.readAllBytes(), UTF_8);
    body.reset();
    return Message.parse(text);
  }

  private RpcError unsupported(Message message, String revision) {
    ObjectNode data = JsonText.object().put("requested", revision);
    sessions.protocolVersions().forEach(data.putArray("supported").add(STATELESS_REVISION)::add);
    return new RpcError(message.id(), RpcError.UNSUPPORTED_VERSION, "Unsupported protocol version")
        .withData(data);
  }

  @Override
  public void close() {
    stateless.closeGracefully();
    sessionServer.close();
  }
}
