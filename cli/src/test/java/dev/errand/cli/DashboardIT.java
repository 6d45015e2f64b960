package dev.errand.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.errand.Errand;
import dev.errand.Task;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.core.Errands;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisServers;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodyHandlers;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The dashboard of the built jar, as a process. */
class DashboardIT {
  private static final String TOKEN = "0123456789abcdef";

  private final HttpClient client = HttpClient.newHttpClient();

  @TempDir private Path directory;

  @Test
  @NeedsServer
  void dashboardShowsAnotherProcessAndStopsOnSigtermWithAStreamOpen() throws Exception {
    String url = RedisServers.sharedUrl();
    String namespace = "dashboard-" + UUID.randomUUID();
    String command =
        "dashboard --listen 127.0.0.1:0 --read-only --token %s --url %s --namespace %s";
    try (Errand errand = Errands.builder().url(url).namespace(namespace).connect();
        Jar jar = start(command.formatted(TOKEN, url, namespace))) {
      Task<Void, Void> task = Task.of("elsewhere");
      errand.worker().handle(task, (none, context) -> null).start();
      errand.submitAll(List.of(task.call(), task.call()));
      URI uri = jar.uri();

      assertThat(send(HttpRequest.newBuilder(uri.resolve("api/runs"))).statusCode()).isEqualTo(401);
      assertThat(send(to(uri, "api/strikes").POST(HttpRequest.BodyPublishers.noBody())).body())
          .contains("read-only");
      assertThat(send(to(uri, "assets/uplot/uPlot.esm.js")).statusCode()).isEqualTo(200);
      awaitMatch(uri, "api/activity", "\"total\":\\{\"seconds\":\\d+,\"succeeded\":2,");

      try (InputStream events =
          client.send(to(uri, "api/events").build(), BodyHandlers.ofInputStream()).body()) {
        assertThat(events.read()).isEqualTo('e');
        jar.terminate();
        assertThat(jar.exit()).isZero();
      }
      assertThat(jar.log()).isEqualTo("The dashboard is at " + uri + "\n");
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void tokenComesFromItsOptionOrElseItsVariable(boolean option) throws Exception {
    String other = TOKEN + "-other";
    String command =
        "dashboard --listen 127.0.0.1:0 --namespace shop --session-lifetime 90m --allow-host ops.example"
            + (option ? " --token " + TOKEN : "");
    try (Jar jar =
        new Jar(
            directory,
            List.of(command.split(" ")),
            Map.of("ERRAND_TOKEN", option ? other : TOKEN))) {
      URI uri = jar.uri();

      assertThat(send(to(uri, "api/info")).body())
          .contains("\"title\":\"shop\"", "\"readOnly\":false");
      assertThat(
              send(to(uri, "api/info").setHeader("Authorization", "Bearer " + other)).statusCode())
          .isEqualTo(401);
      assertThat(send(to(uri, "api/info").header("Origin", "https://ops.example")).statusCode())
          .isEqualTo(200);
      assertThat(send(to(uri, "api/info").header("Origin", "https://else.example")).statusCode())
          .isEqualTo(403);
      assertThat(
              send(to(uri, "session").POST(HttpRequest.BodyPublishers.noBody()))
                  .headers()
                  .firstValue("Set-Cookie"))
          .get()
          .asString()
          .contains("Max-Age=5400;");
    }
  }

  @Test
  void anotherAddressIsRefusedWithoutAToken() throws Exception {
    try (Jar jar = start("dashboard --listen 0.0.0.0:0")) {
      assertThat(jar.exit()).isEqualTo(ExitCode.USAGE);
      assertThat(jar.log()).contains("ERRAND_TOKEN");
    }
  }

  @Test
  void demoGivesEveryPageSomethingToShow() throws Exception {
    try (Jar jar = start("demo --dashboard --listen 127.0.0.1:0")) {
      URI uri = jar.uri();

      Map.of(
              "api/queues", "images",
              "api/runs?state=waiting&task=demo.resize", "demo.resize",
              "api/runs?task=demo.checkout", "demo.checkout",
              "api/runs?state=running", "\"progress\"",
              "api/dead-letters", "No such mailbox",
              "api/history", "SUCCEEDED",
              "api/schedules", "demo-sales",
              "api/strikes", "width",
              "api/workers", "demo.email",
              "metrics", "errand_runs_retried_total\\{.*} [1-9]")
          .forEach((path, pattern) -> awaitMatch(uri, path, pattern));

      jar.terminate();
      assertThat(jar.exit()).isZero();
      assertThat(jar.log().lines()).hasSize(2);
    }
  }

  private Jar start(String arguments) throws IOException {
    return new Jar(directory, List.of(arguments.split(" ")));
  }

  private void awaitMatch(URI uri, String path, String pattern) {
    await()
        .atMost(Jar.LONG)
        .untilAsserted(() -> assertThat(send(to(uri, path)).body()).containsPattern(pattern));
  }

  private static HttpRequest.Builder to(URI uri, String path) {
    return HttpRequest.newBuilder(uri.resolve(path)).header("Authorization", "Bearer " + TOKEN);
  }

  private HttpResponse<String> send(HttpRequest.Builder request)
      throws IOException, InterruptedException {
    return client.send(request.build(), BodyHandlers.ofString());
  }
}
