package dev.errand.cli;

import static dev.errand.cli.Jar.LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisServers;
import io.modelcontextprotocol.client.McpClient;
import io.modelcontextprotocol.client.McpSyncClient;
import io.modelcontextprotocol.client.transport.HttpClientStreamableHttpTransport;
import io.modelcontextprotocol.client.transport.ServerParameters;
import io.modelcontextprotocol.client.transport.StdioClientTransport;
import io.modelcontextprotocol.json.McpJsonDefaults;
import io.modelcontextprotocol.modern.client.transport.HttpClientMcpTransport;
import io.modelcontextprotocol.modern.client.transport.McpHttpRequestCustomizer;
import io.modelcontextprotocol.modern.client.transport.StdioMcpClientTransport;
import io.modelcontextprotocol.spec.McpClientTransport;
import io.modelcontextprotocol.spec.McpSchema;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.BiFunction;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The SDK's own clients, against the built jar. */
@NeedsServer
class McpIT {
  private static final String TOKEN = "0123456789abcdef0123";
  private static final Map<String, Object> DELAYED =
      Map.of("task", "add", "payload", Map.of("a", 40, "b", 2), "after", "200ms");

  private static final Map<String, Object> TRACE =
      Map.of("task", "errand.trace", "payload", Map.of("message", "hi"));

  record Terms(int a, int b) {}

  @TempDir private Path directory;
  @AutoClose private final Commands cli = new Commands(RedisServers.sharedUrl());
  private final List<String> progress = new CopyOnWriteArrayList<>();

  @BeforeEach
  void startAWorker() {
    TaskHandler<Terms, Integer> add =
        (terms, context) -> {
          int seen = progress.size();
          context.progress(1, 2, "adding");
          await()
              .atMost(LONG)
              .until(() -> progress.stream().skip(seen).anyMatch(it -> it.endsWith("1/2 adding")));
          return terms.a() + terms.b();
        };
    cli.errand.worker().handle(Task.of("add", Terms.class, Integer.class), add).start();
    await().until(() -> !cli.errand.admin().workers().isEmpty());
  }

  @Test
  void clientWithASessionWorksOverStdio() {
    assertSessionWorks(new StdioClientTransport(server(), McpJsonDefaults.getMapper()));
  }

  @Test
  void statelessClientWorksOverStdio() {
    try (StdioMcpClientTransport transport = StdioMcpClientTransport.builder(server()).start()) {
      assertStatelessWorks(transport);
    }
  }

  @Test
  void bothClientsWorkOverHttpBehindTheGuard() throws Exception {
    String command =
        "mcp --allow-write --allow-host ops.example --listen 127.0.0.1:0 --token " + TOKEN;
    try (Jar server = new Jar(directory, cli.arguments(command))) {
      URI uri = server.uri();
      String bearer = "Bearer " + TOKEN;

      assertThat(post(uri, "Authorization", "Bearer wrong")).isEqualTo(401);
      assertThat(post(uri, "Authorization", bearer, "Origin", "http://other.test")).isEqualTo(403);
      assertThat(post(uri, "Authorization", bearer, "Origin", "http://ops.example")).isEqualTo(400);
      assertSessionWorks(
          HttpClientStreamableHttpTransport.builder(uri.resolve("/").toString())
              .httpRequestCustomizer(
                  (request, method, to, body, context) -> request.header("Authorization", bearer))
              .build());
      assertStatelessWorks(
          HttpClientMcpTransport.builder(uri)
              .requestCustomizer(
                  McpHttpRequestCustomizer.fromSync(
                      (request, headers, context) -> headers.set("Authorization", bearer)))
              .build());
      server.terminate();
      assertThat(server.exit()).isZero();
    }
  }

  @Test
  void standardOutputHasOnlyRepliesAndAllOfThem() throws Exception {
    Shell.Result result =
        new Shell(directory)
            .run(
                """
                request() { echo '{"jsonrpc":"2.0","id":'$1',"method":"'$2'","params":'$3'}'; }
                {
                  request 0 initialize '{"protocolVersion":"2025-06-18","capabilities":{},
                    "clientInfo":{"name":"test","version":"1"}}'
                  echo '{"jsonrpc":"2.0","method":"notifications/initialized"}'
                  echo 'not json'
                  request 1 tools/list {}
                  for id in {2..40}; do request $id tools/call '{"name":"list_tasks"}'; done
                } | ERRAND_LOG=debug "${jvm[@]}" -jar "$1" mcp
                """,
                System.getProperty("cli.jar"));
    List<JsonNode> replies = Commands.lines(result.out());

    assertThat(result.exit()).isZero();
    assertThat(replies).hasSize(42).filteredOn(reply -> reply.has("result")).hasSize(41);
    assertThat(result.out()).contains("-32700", "await_run").doesNotContain("submit_task");
  }

  private void assertSessionWorks(McpClientTransport transport) {
    try (McpSyncClient client =
        McpClient.sync(transport)
            .requestTimeout(LONG)
            .initializationTimeout(LONG)
            .progressConsumer(note -> progress.add(note.message()))
            .build()) {
      client.initialize();
      assertThat(client.listTools().tools()).hasSize(13);
      assertThat(client.callTool(new McpSchema.CallToolRequest("submit_task", TRACE)).isError())
          .as("a task that --allow-write=add does not name")
          .isEqualTo(transport instanceof StdioClientTransport);
      String id =
          assertRunCompletes(
              (tool, arguments) ->
                  client
                      .callTool(
                          new McpSchema.CallToolRequest(
                              tool, arguments, Map.of("progressToken", tool)))
                      .structuredContent());
      assertThat(client.readResource(new McpSchema.ReadResourceRequest("errand://runs/" + id)))
          .asString()
          .contains("\"result\":42");
      assertThat(client.getPrompt(new McpSchema.GetPromptRequest("triage_dead_letters", Map.of())))
          .asString()
          .contains("replay_dead_letter");
      assertThat(
              client.callTool(new McpSchema.CallToolRequest("get_run", Map.of("id", 7))).isError())
          .isTrue();
    }
  }

  private void assertStatelessWorks(
      io.modelcontextprotocol.modern.client.transport.McpClientTransport transport) {
    var client =
        io.modelcontextprotocol.modern.client.McpClient.sync(transport)
            .roundTimeout(LONG)
            .progress(note -> progress.add(note.message()))
            .build();

    assertThat(client.tools().list().tools()).hasSize(13);
    assertRunCompletes(
        (tool, arguments) -> client.tool(tool).arguments(arguments).call().structuredContent());
    assertThat(client.resource("errand://queues/default").read())
        .asString()
        .contains("\"workers\":1");
    assertThat(client.prompt("triage_dead_letters").get()).asString().contains("list_dead_letters");
    assertThat(client.tool("get_run").arguments(Map.of("id", 7)).call().isError()).isTrue();
  }

  /** The handler returns only once its progress has reached the client. */
  private String assertRunCompletes(BiFunction<String, Map<String, Object>, Object> call) {
    ObjectMapper mapper = new ObjectMapper();
    JsonNode tasks = mapper.valueToTree(call.apply("list_tasks", Map.of()));
    JsonNode submitted = mapper.valueToTree(call.apply("submit_task", DELAYED));
    String id = submitted.get("id").asText();
    JsonNode ended = mapper.valueToTree(call.apply("await_run", Map.of("id", id)));

    assertThat(tasks.at("/tasks/0/payloadSchema/properties/a/type").asText()).isEqualTo("integer");
    assertThat(submitted.get("state").asText()).isEqualTo("SCHEDULED");
    assertThat(ended.get("result").asInt()).isEqualTo(42);
    return id;
  }

  private ServerParameters server() {
    List<String> command = Jar.command(cli.arguments("mcp --allow-write=add"));
    return ServerParameters.builder(command.get(0))
        .args(command.subList(1, command.size()))
        .build();
  }

  private static int post(URI uri, String... headers) throws Exception {
    HttpRequest request =
        HttpRequest.newBuilder(uri)
            .headers(headers)
            .header("Content-Type", "application/json")
            .POST(HttpRequest.BodyPublishers.ofString("{}"))
            .build();
    return HttpClient.newHttpClient()
        .send(request, HttpResponse.BodyHandlers.discarding())
        .statusCode();
  }
}
