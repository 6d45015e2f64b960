package dev.errand.cli.internal.mcp;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Errand;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.core.Errands;
import dev.errand.dashboard.Dashboard;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What a client is told of a wrong request over HTTP. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class McpServletTest {
  private static final Map<String, String> BODIES =
      Map.of(
          "stateless", Requests.stateless(7, "tools/list", ""),
          "future", Requests.stateless(7, "tools/list", "").replace("2026-07-28", "2099-01-01"),
          "list", Requests.request(7, "tools/list", "{}"),
          "bad call", Requests.request(7, "tools/call", "{\"name\":\"a\",\"arguments\":7}"),
          "bad start", Requests.request(7, "initialize", "null"),
          "response", "{\"jsonrpc\":\"2.0\",\"id\":99,\"result\":{}}");

  private final HttpClient client = HttpClient.newHttpClient();
  private final Errand errand = Errands.builder().url("memory://" + UUID.randomUUID()).connect();
  private final McpServlet servlet = new McpServlet(new McpFeatures(errand, null), "/mcp");
  private final Dashboard server =
      Dashboard.builder(errand).listen("0").monitoringOnly().servlet("/mcp", servlet).start();

  @AfterAll
  void close() {
    server.close();
    servlet.close();
    errand.close();
  }

  @ParameterizedTest
  @CsvSource({
    "POST, stateless, , , 400, -32020, 7",
    "POST, stateless, 2025-06-18, , 400, -32020, 7",
    "POST, stateless, 1999-01-01, , 400, -32020, 7",
    "POST, future, 2099-01-01, , 400, -32022, 7",
    "POST, list, 1999-01-01, open, 400, -32022, 7",
    "POST, list, banana, open, 400, -32022, 7",
    "POST, list, , , 400, -32600, 7",
    "POST, list, 2025-06-18, unknown, 404, -32600, 7",
    "POST, bad call, , open, 400, -32602, 7",
    "POST, bad start, , , 400, -32602, 7",
    "POST, response, , open, 400, -32600, null",
    "POST, [], , , 400, -32600, null",
    "POST, {, , , 400, -32700, null",
    "GET, '', , , 400, -32600, null",
    "GET, '', , unknown, 404, -32600, null",
    "DELETE, '', , , 400, -32600, null",
    "DELETE, '', , unknown, 404, -32600, null"
  })
  void wrongRequestGetsAJsonRpcError(
      String method, String body, String revision, String session, int status, int code, String id)
      throws Exception {
    HttpResponse<String> reply =
        send(
            method,
            BODIES.getOrDefault(body, body),
            revision,
            "open".equals(session) ? open() : session);

    JsonNode json = JsonText.value(reply.body());
    assertThat(reply.statusCode()).isEqualTo(status);
    assertThat(reply.body()).hasSizeLessThan(300);
    assertThat(json.path("jsonrpc").asText()).isEqualTo("2.0");
    assertThat(json.path("id").toString()).isEqualTo(id);
    assertThat(json.at("/error/code").asInt()).isEqualTo(code);
    if (code == RpcError.UNSUPPORTED_VERSION) {
      assertThat(json.at("/error/data/requested").asText()).isEqualTo(revision);
      assertThat(json.at("/error/data/supported").toString()).contains("2026-07-28");
    }
  }

  @Test
  void rightRequestsAreServedInEachRevision() throws Exception {
    for (String revision : new String[] {null, "2025-03-26", "2025-06-18", "2025-11-25"}) {
      assertThat(send("POST", BODIES.get("list"), revision, open()).body()).contains("list_tasks");
    }
    assertThat(send("POST", BODIES.get("stateless"), "2026-07-28", null).body())
        .contains("list_tasks");
    assertThat(send("DELETE", "", null, open()).statusCode()).isEqualTo(200);
  }

  private String open() throws Exception {
    return send("POST", Requests.INITIALIZE, null, null)
        .headers()
        .firstValue("Mcp-Session-Id")
        .orElseThrow();
  }

  private HttpResponse<String> send(String method, String body, String revision, String session)
      throws Exception {
    HttpRequest.Builder request =
        HttpRequest.newBuilder(server.uri().resolve("/mcp"))
            .method(method, BodyPublishers.ofString(body))
            .header("Content-Type", "application/json")
            .header("Accept", "application/json, text/event-stream")
            .header("Mcp-Method", JsonText.value(body).path("method").asText());
    if (revision != null) {
      request.header("MCP-Protocol-Version", revision);
    }
    if (session != null) {
      request.header("Mcp-Session-Id", session);
    }
    return client.send(request.build(), BodyHandlers.ofString());
  }
}
