package dev.errand.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpServer;
import dev.errand.Call;
import dev.errand.Run;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.cli.internal.webhooks.WebhooksPage;
import dev.errand.dashboard.Dashboard;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisServers;
import dev.errand.webhooks.WebhookVerifier;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code errand webhooks}, {@code errand worker --webhooks} and the dashboard's routes. */
@NeedsServer
class WebhooksTest {
  private static final String UNKNOWN = "sub_" + "0".repeat(24);

  @AutoClose private final Commands cli = new Commands(RedisServers.sharedUrl());
  private final HttpServer receiver = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
  private final String url = "http://127.0.0.1:" + receiver.getAddress().getPort() + "/hook";
  private final List<Received> received = new CopyOnWriteArrayList<>();

  private record Received(Headers headers, byte[] body) {}

  WebhooksTest() throws IOException {
    receiver.createContext(
        "/",
        exchange -> {
          try (exchange) {
            received.add(
                new Received(
                    exchange.getRequestHeaders(), exchange.getRequestBody().readAllBytes()));
            exchange.sendResponseHeaders(200, 0);
            exchange.getResponseBody().write("ok\033[2J".getBytes(UTF_8));
          }
        });
    receiver.start();
  }

  @AfterEach
  void stopReceiver() {
    receiver.stop(0);
  }

  @Test
  void workerPublishesItsDeadLettersAndDeliversToLoopbackOnlyWhenAllowed(@TempDir Path directory)
      throws Exception {
    JsonNode added = cli.json("webhooks add", url, "--events", "order.*").get(0);
    String id = added.get("id").asText();
    Shell.Result published = cli.run("webhooks publish order.paid --id p7 --payload {\"n\":0.10}");
    assertThat(published.out()).isEqualTo("p7\n");
    assertThat(published.err()).contains("1 subscription.", "errand worker --webhooks");
    String[] worker =
        cli.arguments("worker --webhooks --until-idle --queue other").toArray(String[]::new);

    cli.output("webhooks add --events errand.run.failed", url);
    Run<?> doomed =
        cli.errand.submit(Call.named("errand.fail", "{\"message\":\"boom\"}").queue("other"));

    new Shell(directory).output("errand \"$@\"", worker);
    assertThat(cli.output("runs list --json --task errand.webhooks.deliver"))
        .contains("errand.run.failed", doomed.id());
    assertThat(received).isEmpty();
    assertThat(cli.output("webhooks deliveries")).contains(id, "p7", "ERRAND_WEBHOOKS_ALLOW");

    assertThat(cli.output("webhooks replay", id)).contains("1 delivery");
    new Shell(directory).output("ERRAND_WEBHOOKS_ALLOW=127.0.0.1 errand \"$@\"", worker);

    assertThat(received).hasSize(1);
    Received request = received.get(0);
    WebhookVerifier verifier = WebhookVerifier.of(added.get("secret").asText());
    assertThat(verifier.isValid(request.headers::getFirst, request.body)).isTrue();
    assertThat(new String(request.body, UTF_8)).endsWith("\"data\":{\"n\":0.10}}");
    assertThat(cli.json("webhooks deliveries", id))
        .extracting(attempt -> attempt.get("succeeded").asBoolean())
        .containsExactly(true, false);
    assertThat(cli.output("webhooks deliveries", id)).contains("ok").doesNotContain("\033");
    assertThat(cli.run("webhooks publish order.paid --id p7").err()).contains("1 already had");
  }

  @Test
  void subscriptionIsChangedAndRemovedAndItsSecretIsShownOnce() {
    Shell.Result added =
        cli.run("webhooks add --signing sha256 --secret hunter2 --events a.*,b", url);
    assertThat(added.out()).contains("hunter2");
    assertThat(added.err()).contains("not public", "only 7 bytes");
    String id = cli.json("webhooks").get(0).get("id").asText();
    assertThat(cli.output("webhooks list")).contains(id, url, "a.*,b", "sha256", "ENABLED");

    JsonNode rotated = cli.json("webhooks rotate", id).get(0);
    assertThat(rotated.get("oldSecretValidUntil").isTextual()).isTrue();
    assertThat(cli.output("webhooks list --json") + cli.output("webhooks list"))
        .doesNotContain("hunter2", rotated.get("secret").asText());
    assertThat(
            cli.json("webhooks rotate --keep-old 0s", id).get(0).hasNonNull("oldSecretValidUntil"))
        .isFalse();

    cli.output("webhooks change --events c --signing standard", id);
    cli.output("webhooks disable", id);
    assertThat(cli.output("webhooks")).contains("standard", "DISABLED").doesNotContain("a.*");
    assertThat(cli.run("webhooks publish c").err()).contains("nothing is delivered");
    cli.refusal(ExitCode.FAILED, "webhooks replay", id);
    cli.output("webhooks enable", id);
    assertThat(cli.json("webhooks publish c").get(0).get("runs")).hasSize(1);

    assertThat(cli.refusal(ExitCode.USAGE, "webhooks remove", id)).contains("--yes");
    cli.output("webhooks remove --yes", id);
    assertThat(cli.output("webhooks list")).contains("No subscriptions.");
  }

  @Test
  void changeAndRotateTakeTheirOptionsAndKeepTheRest() {
    String id = cli.json("webhooks add --signing sha512 --events a", url).get(0).get("id").asText();
    String secret = "s".repeat(24);

    JsonNode changed = cli.json("webhooks change", id, "--endpoint", url + "2").get(0);
    Instant before = Instant.now().minusMillis(1);
    Shell.Result rotation = cli.run("webhooks rotate --json --keep-old 2h --secret " + secret, id);
    JsonNode rotated = Commands.lines(rotation.out()).get(0);

    assertThat(Stream.of("url", "signing").map(changed::get))
        .map(JsonNode::asText)
        .containsExactly(url + "2", "SHA512");
    assertThat(changed.get("events")).hasToString("[\"a\"]");
    assertThat(rotated.get("secret").asText()).isEqualTo(secret);
    assertThat(Instant.parse(rotated.get("oldSecretValidUntil").asText()).minusSeconds(7200))
        .isBetween(before, Instant.now());
    assertThat(rotation.err()).doesNotContain("guessed");
    assertThat(cli.run("webhooks rotate --secret s", id).err()).contains("only 1 byte,");
  }

  @Test
  void badInputNamesTheRemedyAndStoresNothing() {
    assertThat(cli.refusal(ExitCode.USAGE, "webhooks add", url)).contains("--events");
    assertThat(cli.refusal(ExitCode.USAGE, "webhooks add customer.test --events a"))
        .contains("https://");
    assertThat(cli.refusal(ExitCode.USAGE, "webhooks add --events a --secret hunter2!", url))
        .contains("whsec_")
        .doesNotContain("hunter2");
    assertThat(cli.refusal(ExitCode.USAGE, "webhooks publish a --payload {")).contains("JSON");
    cli.refusal(ExitCode.USAGE, "webhooks deliveries --cursor x");
    for (String command : List.of("rotate", "enable", "replay", "deliveries", "remove --yes")) {
      assertThat(cli.refusal(ExitCode.NOT_FOUND, "webhooks " + command, UNKNOWN)).contains(UNKNOWN);
    }
    assertThat(cli.json("webhooks list")).isEmpty();
  }

  @Test
  void dashboardManagesSubscriptionsAndNeverShowsASecretAgain() throws Exception {
    Dashboard.Builder builder = Dashboard.builder(cli.errand).listen("127.0.0.1:0");
    try (Dashboard dashboard = WebhooksPage.addTo(builder, cli.errand).start()) {
      String all = "api/webhooks/subscriptions";
      JsonNode created =
          ask(dashboard, "POST", all, "{\"url\":\"" + url + "\",\"events\":[\"a\"]}", 200);
      String one = all + "/" + created.get("id").asText();
      JsonNode rotated = ask(dashboard, "POST", one + "/rotate", "{}", 200);

      assertThat(ask(dashboard, "GET", all, "", 200) + " " + ask(dashboard, "GET", one, "", 200))
          .contains(url, "oldSecretValidUntil")
          .doesNotContain(created.get("secret").asText(), rotated.get("secret").asText());
      assertThat(rotated.has("warning")).isFalse();
      assertThat(
              ask(dashboard, "POST", one + "/rotate", "{\"secret\":\"whsec_AA==\"}", 200)
                  .get("warning")
                  .asText())
          .contains("1 byte");
      ask(dashboard, "POST", one, "{\"events\":[\"b\"]}", 200);
      assertThat(ask(dashboard, "POST", "api/webhooks/events", "{\"type\":\"b\"}", 200).get("runs"))
          .hasSize(1);
      ask(dashboard, "POST", one, "{\"url\":\"ftp://a\"}", 400);
      ask(dashboard, "POST", one + "/disable", "", 200);
      ask(dashboard, "POST", one + "/replay", "", 409);
      ask(dashboard, "DELETE", one, "", 200);
      ask(dashboard, "GET", one, "", 404);
      assertThat(ask(dashboard, "GET", "api/openapi.json", "", 200).toString())
          .contains("/webhooks/subscriptions/{id}/deliveries");
    }
  }

  private static JsonNode ask(
      Dashboard dashboard, String method, String path, String body, int status)
      throws IOException, InterruptedException {
    HttpResponse<String> response =
        HttpClient.newHttpClient()
            .send(
                HttpRequest.newBuilder(dashboard.uri().resolve(path))
                    .header("Content-Type", "application/json")
                    .method(method, HttpRequest.BodyPublishers.ofString(body))
                    .build(),
                HttpResponse.BodyHandlers.ofString());
    assertThat(response.statusCode()).as(response.body()).isEqualTo(status);
    return JsonText.parse(response.body()).orElseThrow();
  }
}
