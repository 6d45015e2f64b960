package dev.errand.cli.internal.mcp;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.cli.internal.command.VersionProvider;
import dev.errand.cli.internal.input.NotFoundException;
import io.modelcontextprotocol.server.McpServer;
import io.modelcontextprotocol.server.McpServerFeatures.SyncPromptSpecification;
import io.modelcontextprotocol.server.McpServerFeatures.SyncResourceTemplateSpecification;
import io.modelcontextprotocol.server.McpSyncServer;
import io.modelcontextprotocol.server.McpSyncServerExchange;
import io.modelcontextprotocol.spec.McpError;
import io.modelcontextprotocol.spec.McpSchema;

/**
 * Serves the {@link McpFeatures} to clients that begin with {@code initialize}: the revisions up to
 * 2025.
 */
final class SessionServer {
  private final McpFeatures features;

  private SessionServer(McpFeatures features) {
    this.features = features;
  }

  static McpSyncServer start(McpFeatures features, McpServer.SyncSpecification<?> server) {
    return new SessionServer(features).start(server);
  }

  private McpSyncServer start(McpServer.SyncSpecification<?> server) {
    server
        .serverInfo(McpFeatures.NAME, VersionProvider.version())
        .instructions(McpFeatures.INSTRUCTIONS)
        .jsonMapper(features.mapper())
        // The tools check their own arguments, in words that say how to correct them.
        .validateToolInputs(false)
        .capabilities(
            McpSchema.ServerCapabilities.builder()
                .tools(false)
                .resources(false, false)
                .prompts(false)
                .build())
        .resourceTemplates(features.resources().templates().stream().map(this::template).toList())
        .prompts(
            new SyncPromptSpecification(
                features.as(McpSchema.Prompt.class, features.prompt().definition()),
                (exchange, request) ->
                    features.as(
                        McpSchema.GetPromptResult.class,
                        features.prompt().result(features.tree(request.arguments())))));
    for (Tool tool : features.tools()) {
      server.toolCall(
          features.as(McpSchema.Tool.class, tool.definition()),
          (exchange, request) ->
              features.as(
                  McpSchema.CallToolResult.class,
                  tool.call(features.tree(request.arguments()), reporter(exchange, request))));
    }
    return server.build();
  }

  private SyncResourceTemplateSpecification template(ObjectNode definition) {
    return new SyncResourceTemplateSpecification(
        features.as(McpSchema.ResourceTemplate.class, definition),
        (exchange, request) -> {
          try {
            return features.as(
                McpSchema.ReadResourceResult.class, features.resources().read(request.uri()));
          } catch (NotFoundException | IllegalArgumentException e) {
            throw McpError.builder(McpSchema.ErrorCodes.RESOURCE_NOT_FOUND)
                .message(e.getMessage())
                .build();
          }
        });
  }

  private static Arguments.Reporter reporter(
      McpSyncServerExchange exchange, McpSchema.CallToolRequest request) {
    Object token = request.progressToken();
    return (progress, total, message) -> {
      if (token != null) {
        exchange.progressNotification(
            new McpSchema.ProgressNotification(token, progress, total, message, null));
      }
    };
  }
}
