package dev.errand.cli.internal.mcp;

import static dev.errand.cli.internal.mcp.Requests.INITIALIZE;
import static dev.errand.cli.internal.mcp.Requests.notification;
import static dev.errand.cli.internal.mcp.Requests.request;
import static dev.errand.cli.internal.mcp.Requests.stateless;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Run;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.core.Errands;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.InputStream;
import java.io.PrintStream;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The server on streams. It would wait an hour for a reply that it thinks it owes. */
class StdioRouterTest {
  private static final Duration LONG = Duration.ofMinutes(1);
  private static final String START = INITIALIZE + "\n" + notification("initialized", "{}");

  @AutoClose
  private final Errand errand = Errands.builder().url("memory://" + UUID.randomUUID()).connect();

  private final Run<String> stuck = errand.submit(Call.named("nobody", "1"));
  private final String awaiting =
      "\"name\":\"await_run\",\"arguments\":{\"id\":\"" + stuck.id() + "\",\"timeout\":\"5m\"}";
  private final ByteArrayOutputStream out = new ByteArrayOutputStream();

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void cancelledRequestDoesNotDelayTheExit(boolean withASession) throws Exception {
    String wait =
        withASession
            ? request(1, "tools/call", "{" + awaiting + "}")
            : stateless(1, "tools/call", awaiting + ",");

    List<JsonNode> replies =
        replies(
            serve(
                lines(
                    START,
                    wait,
                    request(2, "ping", "{}"),
                    notification("cancelled", "{\"requestId\":1}"))));

    assertThat(replies)
        .extracting(reply -> reply.get("id").asInt())
        .containsExactlyInAnyOrder(0, 2);
  }

  @Test
  void linePastTenMebibytesIsSkippedAndTheNextIsServed() throws Exception {
    String within = padded(request(1, "ping", "{}"), 10 << 20);
    String past = padded(request(2, "ping", "{}"), (10 << 20) + 1);

    List<JsonNode> replies =
        replies(serve(lines(START, within, past, request(3, "ping", "\r{}") + "\r")));

    assertThat(replies)
        .extracting(reply -> reply.get("id").toString())
        .containsExactlyInAnyOrder("0", "1", "null", "3");
    assertThat(out.toString(UTF_8)).containsOnlyOnce("\"error\"").contains("-32600", "10 MiB");
  }

  @Test
  void wrongParamsAreAnsweredAndTheSessionGoesOn() throws Exception {
    List<JsonNode> replies =
        replies(
            serve(
                lines(
                    START,
                    request(1, "tools/call", "7"),
                    request(2, "tools/list", "7"),
                    request(3, "tools/call", "{}"),
                    request(4, "ping", "{}"))));

    assertThat(replies).hasSize(5);
    assertThat(replies)
        .filteredOn(reply -> reply.get("id").asInt() == 1)
        .singleElement()
        .asString()
        .contains("-32602");
  }

  @Test
  void readingPausesWhileTooManyBytesOfRequestsAreOpen() throws Exception {
    Stream<String> waits =
        IntStream.rangeClosed(1, 7)
            .mapToObj(id -> padded(stateless(id, "tools/call", awaiting + ","), 8 << 20));
    ByteArrayInputStream in = lines(waits.toArray(String[]::new));

    Thread reader = serve(in);
    await()
        .atMost(LONG)
        .until(() -> reader.getState() == Thread.State.WAITING && in.available() < 17 << 20);
    assertThat(in.available()).isGreaterThan(15 << 20);
    stuck.cancel();

    assertThat(replies(reader)).hasSize(7);
  }

  private Thread serve(InputStream in) {
    return StdioRouter.serve(
        new McpFeatures(errand, null), in, new PrintStream(out), Duration.ofHours(1), () -> {});
  }

  private List<JsonNode> replies(Thread reader) throws InterruptedException {
    reader.join(LONG.toMillis());
    assertThat(reader.isAlive()).as("still waits after %s", out).isFalse();
    return out.toString(UTF_8).lines().map(JsonText::value).toList();
  }

  private static ByteArrayInputStream lines(String... lines) {
    return new ByteArrayInputStream(String.join("\n", lines).getBytes(UTF_8));
  }

  private static String padded(String line, int length) {
    return line + " ".repeat(length - line.length());
  }
}
