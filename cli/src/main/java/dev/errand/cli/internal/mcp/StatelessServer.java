package dev.errand.cli.internal.mcp;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.errand.cli.internal.command.VersionProvider;
import dev.errand.cli.internal.input.NotFoundException;
import dev.errand.cli.internal.json.JsonText;
import io.modelcontextprotocol.json.schema.JsonSchemaValidator;
import io.modelcontextprotocol.modern.McpException;
import io.modelcontextprotocol.modern.McpSchema;
import io.modelcontextprotocol.modern.server.McpRequestContext;
import io.modelcontextprotocol.modern.server.McpServer;
import io.modelcontextprotocol.modern.server.McpSyncResponse;
import io.modelcontextprotocol.modern.server.feature.McpSyncPrompt;
import io.modelcontextprotocol.modern.server.feature.McpSyncPromptRepository;
import io.modelcontextprotocol.modern.server.feature.McpSyncResource;
import io.modelcontextprotocol.modern.server.feature.McpSyncResourceRepository;
import io.modelcontextprotocol.modern.server.feature.McpSyncTool;
import io.modelcontextprotocol.modern.server.feature.McpSyncToolRepository;
import io.modelcontextprotocol.modern.server.feature.PromptsFeature;
import io.modelcontextprotocol.modern.server.feature.PromptsPage;
import io.modelcontextprotocol.modern.server.feature.ResourceTemplatesPage;
import io.modelcontextprotocol.modern.server.feature.ResourcesFeature;
import io.modelcontextprotocol.modern.server.feature.ResourcesPage;
import io.modelcontextprotocol.modern.server.feature.ToolsFeature;
import io.modelcontextprotocol.modern.server.feature.ToolsPage;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Serves the {@link McpFeatures} to clients that open no session: the revisions from 2026 on. */
final class StatelessServer {
  /** The tools check their own arguments, in words that say how to correct them. */
  private static final JsonSchemaValidator LENIENT =
      (schema, value) -> JsonSchemaValidator.ValidationResponse.asValid("");

  private static final McpSchema.CacheScope SCOPE = McpSchema.CacheScope.PRIVATE;

  private StatelessServer() {}

  static McpServer of(McpFeatures features) {
    ObjectNode identity =
        JsonText.object().put("name", McpFeatures.NAME).put("version", VersionProvider.version());
    return McpServer.builder()
        .serverInfo(features.as(McpSchema.Implementation.class, identity))
        .instructions(McpFeatures.INSTRUCTIONS)
        .jsonMapper(features.mapper())
        .feature(ToolsFeature.ofSync(new Tools(features), features.mapper(), LENIENT, 0, SCOPE))
        .feature(ResourcesFeature.ofSync(new Resources(features), features.mapper(), 0, SCOPE))
        .feature(PromptsFeature.ofSync(new Prompts(features), features.mapper(), 0, SCOPE))
        .build();
  }

  private static ObjectNode complete(ObjectNode result) {
    return result.put("resultType", "complete");
  }

  private record Tools(McpFeatures features) implements McpSyncToolRepository {
    @Override
    public ToolsPage list(McpRequestContext context, @Nullable String cursor) {
      return ToolsPage.of(features.tools().stream().map(this::definition).toList());
    }

    @Override
    public @Nullable McpSyncTool find(McpRequestContext context, String name) {
      return features.tools().stream()
          .filter(tool -> tool.name().equals(name))
          .findFirst()
          .map(tool -> McpSyncTool.of(definition(tool), (call, request) -> call(tool, request)))
          .orElse(null);
    }

    private McpSchema.Tool definition(Tool tool) {
      return features.as(McpSchema.Tool.class, tool.definition());
    }

    private McpSyncResponse<McpSchema.CallToolOutcome> call(
        Tool tool, McpSchema.CallToolRequest request) {
      return McpSyncResponse.streaming(
          notifier ->
              features.as(
                  McpSchema.CallToolResult.class,
                  complete(tool.call(features.tree(request.arguments()), notifier::progress))));
    }
  }

  private record Resources(McpFeatures features) implements McpSyncResourceRepository {
    @Override
    public ResourcesPage list(McpRequestContext context, @Nullable String cursor) {
      return ResourcesPage.of(List.of());
    }

    @Override
    public ResourceTemplatesPage listTemplates(McpRequestContext context, @Nullable String cursor) {
      return ResourceTemplatesPage.of(
          features.resources().templates().stream()
              .map(template -> features.as(McpSchema.ResourceTemplate.class, template))
              .toList());
    }

    @Override
    public McpSyncResource find(McpRequestContext context, String uri) {
      return McpSyncResource.of((call, request) -> McpSyncResponse.result(read(uri)));
    }

    private McpSchema.ReadResourceResult read(String uri) {
      try {
        ObjectNode result =
            complete(features.resources().read(uri)).put("ttlMs", 0).put("cacheScope", "private");
        return features.as(McpSchema.ReadResourceResult.class, result);
      } catch (NotFoundException | IllegalArgumentException e) {
        throw McpException.invalidParams(e.getMessage());
      }
    }
  }

  private record Prompts(McpFeatures features) implements McpSyncPromptRepository {
    @Override
    public PromptsPage list(McpRequestContext context, @Nullable String cursor) {
      return PromptsPage.of(List.of(definition()));
    }

    @Override
    public @Nullable McpSyncPrompt find(McpRequestContext context, String name) {
      return definition().name().equals(name)
          ? McpSyncPrompt.of(definition(), (call, request) -> McpSyncResponse.result(get(request)))
          : null;
    }

    private McpSchema.Prompt definition() {
      return features.as(McpSchema.Prompt.class, features.prompt().definition());
    }

    private McpSchema.GetPromptResult get(McpSchema.GetPromptRequest request) {
      return features.as(
          McpSchema.GetPromptResult.class,
          complete(features.prompt().result(features.tree(request.arguments()))));
    }
  }
}
