package dev.errand.cli;

import static dev.errand.cli.Jar.LONG;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.errand.Call;
import dev.errand.Run;
import dev.errand.RunState;
import dev.errand.cli.internal.command.ExitCode;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisServers;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** {@code errand worker} and its neighbours, as processes of the built jar. */
@NeedsServer
class WorkerIT {
  private static final String JAR = System.getProperty("cli.jar");
  private static final String MODULE =
      """
      package app;

      import dev.errand.Task;
      import java.nio.file.*;

      public class Tasks extends dev.errand.guice.TaskModule {
        protected void configureTasks() {
          bindTask(Task.of("wait.for", String.class, String.class).withQueue("files"))
              .toInstance((file, context) -> {
                while (!Files.exists(Path.of(file))) {
                  Thread.sleep(10);
                }
                return "seen";
              });
        }
      }
      """;

  @TempDir private static Path classes;
  @TempDir private Path directory;
  @AutoClose private final Commands cli = new Commands(RedisServers.sharedUrl());

  @BeforeAll
  static void compileAnApplication() throws IOException {
    String source = Files.writeString(classes.resolve("Tasks.java"), MODULE).toString();
    assertThat(
            ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", JAR, "-d", classes.toString(), source))
        .isZero();
    Path services = Files.createDirectories(classes.resolve("META-INF/services"));
    Files.writeString(services.resolve("dev.errand.guice.TaskModule"), "app.Tasks");
  }

  @Test
  void sigtermDrainsTheWorkerWhileItsHealthSaysSo() throws Exception {
    Path signal = directory.resolve("go");
    String command = "worker --http 127.0.0.1:0 --log-format json --concurrency 1 --class-path";
    try (Jar worker = new Jar(directory, cli.arguments(command, classes.toString()))) {
      URI uri = worker.uri();
      await().atMost(LONG).until(() -> get(uri, "health/ready").statusCode() == 200);
      Run<String> running = waitFor(signal);
      await().atMost(LONG).until(() -> running.status().state() == RunState.RUNNING);
      Run<String> queued = waitFor(signal);
      await().atMost(LONG).until(() -> get(uri, "metrics").body().contains("task=\"wait.for\""));

      worker.terminate();
      await().atMost(LONG).until(() -> get(uri, "health/ready").statusCode() == 503);
      Files.createFile(signal);

      assertThat(worker.exit()).isZero();
      assertThat(running.await(LONG)).isEqualTo("\"seen\"");
      assertThat(queued.status())
          .matches(it -> it.state() == RunState.QUEUED && it.attempts() == 0);
      assertThat(Commands.lines(worker.log()))
          .extracting(line -> line.get("message").asText())
          .endsWith("The worker has stopped.");
    }
  }

  @Test
  void sigtermHandsARunBackAfterTheGracePeriod() throws Exception {
    String command = "worker --until-idle --grace-period 100ms --module app.Tasks -cp";
    Run<String> run = waitFor(directory.resolve("never"));
    try (Jar worker = new Jar(directory, cli.arguments(command, classes.toString()))) {
      await().atMost(LONG).until(() -> run.status().state() == RunState.RUNNING);

      worker.terminate();

      assertThat(worker.exit()).as(worker.log()).isZero();
      assertThat(run.status()).matches(it -> it.state() == RunState.QUEUED && it.attempts() == 0);
    }
  }

  @Test
  void pipedPayloadsRunOnAWorkerWithOnlyTheBuiltInTasks() throws Exception {
    Shell.Result result =
        new Shell(directory)
            .run(
                """
                main=("${jvm[@]}" -jar "$1")
                export ERRAND_URL=$2 ERRAND_NAMESPACE=$3
                printf '{"message":"%s"}\\n' one two | errand submit errand.trace --file -
                errand worker --until-idle
                errand runs list --state succeeded --json
                """,
                JAR, cli.url, cli.namespace);

    assertThat(result.exit()).as("%s", result).isZero();
    assertThat(result.out())
        .contains("Submitted 2 runs.", "\"result\":\"one\"", "\"result\":\"two\"");
    assertThat(result.err()).contains("traces: one");
  }

  @Test
  void terminalIsAskedBeforeAClearAndIsShownABar() throws Exception {
    String id = waitFor(directory).id();
    String out =
        new Shell(directory)
            .output(
                """
                export ERRAND_URL=$2 ERRAND_NAMESPACE=$3 TERM=xterm
                on_terminal() { script -qec "$(printf '%q ' "${jvm[@]}" -jar "$@")" /dev/null; }
                echo n | on_terminal "$1" queues clear files || echo "refused with $?"
                on_terminal "$1" watch $4 --timeout 0 || echo "ended with $?"
                TERM=dumb on_terminal "$1" watch $4 --timeout 0 >plain || true
                echo "bars on a dumb terminal: $(grep -c % plain)"
                echo y | on_terminal "$1" queues clear files
                """,
                JAR, cli.url, cli.namespace, id);

    assertThat(out)
        .containsSubsequence(
            "[y/N]",
            "refused with 1",
            "0%  QUEUED",
            "ended with 5",
            "dumb terminal: 0",
            "Cleared 1 run");
  }

  @Test
  void moduleThatIsNotThereIsNamed() throws Exception {
    try (Jar worker = new Jar(directory, cli.arguments("worker --module app.Missing"))) {
      assertThat(worker.exit()).isEqualTo(ExitCode.USAGE);
      assertThat(worker.log()).startsWith("errand: The module \"app.Missing\" is not on");
    }
  }

  private Run<String> waitFor(Path file) {
    return cli.errand.submit(Call.named("wait.for", "\"" + file + "\"").queue("files"));
  }

  private static HttpResponse<String> get(URI base, String path) throws Exception {
    return HttpClient.newHttpClient()
        .send(
            HttpRequest.newBuilder(base.resolve(path)).build(),
            HttpResponse.BodyHandlers.ofString());
  }
}
