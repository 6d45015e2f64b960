package dev.errand.cli;

import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.DoNotRetryException;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisProcess;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A page of runs whose payloads and results are together larger than the heap. */
@NeedsServer
class ListMemoryIT {
  private static final Task<String, String> ECHO = Task.of("echo", String.class, String.class);
  private static final String MCP =
      """
      {"jsonrpc":"2.0","id":0,"method":"initialize","params":{"protocolVersion":"2025-06-18",\
      "capabilities":{},"clientInfo":{"name":"test","version":"1"}}}
      {"jsonrpc":"2.0","method":"notifications/initialized"}
      {"jsonrpc":"2.0","id":1,"method":"tools/call","params":{"name":"list_runs","arguments":{"limit":100}}}
      """;

  @TempDir private Path directory;
  @AutoClose private final RedisProcess redis = RedisProcess.start();
  @AutoClose private final Commands cli = new Commands(redis.url());

  @Test
  void commandMcpAndDashboardListThem() throws Exception {
    endFiftyRuns();

    String out =
        new Shell(directory)
            .output(
                """
                export ERRAND_URL=$1 ERRAND_NAMESPACE=$2
                errand runs --json | wc -l
                errand dead | wc -l
                errand mcp <<<"$3" | tail -1
                """,
                cli.url,
                cli.namespace,
                MCP);

    assertThat(out).startsWith("50\n26\n");
    assertThat(JsonText.value(out.substring(6)).at("/result/structuredContent/runs")).hasSize(50);
    try (Jar dashboard =
        new Jar(
            directory,
            cli.arguments("dashboard --listen 0"),
            Map.of("JAVA_TOOL_OPTIONS", "-Xmx64m"))) {
      assertThat(items(dashboard.uri().resolve("api/runs"))).isEqualTo(50);
      assertThat(items(dashboard.uri().resolve("api/dead-letters"))).isEqualTo(25);
    }
  }

  private void endFiftyRuns() throws Exception {
    TaskHandler<String, String> handler =
        (text, context) -> {
          if (text.startsWith("0")) {
            throw new DoNotRetryException("No.");
          }
          return text;
        };
    Worker worker = cli.errand.worker().handle(ECHO, handler).start();
    try (worker) {
      for (int i = 0; i < 50; i++) {
        cli.errand.submit(ECHO.call(i % 2 + "x".repeat(2_000_000))).outcome(Jar.LONG);
      }
    }
  }

  private static int items(URI uri) throws Exception {
    HttpRequest request = HttpRequest.newBuilder(uri).timeout(Jar.LONG).build();
    return JsonText.value(HttpClient.newHttpClient().send(request, BodyHandlers.ofString()).body())
        .path("items")
        .size();
  }
}
