package dev.errand.dashboard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Call;
import dev.errand.Retry;
import dev.errand.Task;
import dev.errand.admin.Strike;
import dev.errand.servers.NeedsServer;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What Prometheus scrapes. */
class MetricsTest extends Fixture {
  private static final Task<String, String> RESIZE =
      Task.of("image.resize", String.class, String.class)
          .withQueue("a.b")
          .withRetry(Retry.fixed(Duration.ofMillis(1)).attempts(2));

  private final Http http = serve(Dashboard.Builder::monitoringOnly);

  @Test
  void runsAreCountedByTaskAndQueue() {
    work();

    eventually(
        () ->
            assertThat(http.get("/metrics").body().lines())
                .contains(
                    "errand_runs_submitted_total{queue=\"a.b\",task=\"image.resize\"} 4.0",
                    "errand_runs_submitted_total{queue=\"idle\",task=\"image.resize\"} 1.0",
                    "errand_runs_started_total{queue=\"a.b\",task=\"image.resize\"} 3.0",
                    "errand_runs_succeeded_total{queue=\"a.b\",task=\"image.resize\"} 1.0",
                    "errand_runs_retried_total{queue=\"a.b\",task=\"image.resize\"} 1.0",
                    "errand_runs_failed_total{queue=\"a.b\",task=\"image.resize\"} 1.0",
                    "errand_runs_cancelled_total{queue=\"a.b\",task=\"image.resize\"} 1.0",
                    "errand_runs_struck_total{queue=\"default\",task=\"echo\"} 1.0",
                    "errand_attempts_running{queue=\"a.b\",task=\"image.resize\"} 0.0",
                    "errand_attempt_duration_seconds_count{queue=\"a.b\",task=\"image.resize\"} 3",
                    "errand_attempt_lateness_seconds_bucket{queue=\"a.b\",task=\"image.resize\",le=\"300.0\"} 3",
                    "errand_queue_depth{queue=\"idle\"} 1.0",
                    "errand_schedule_depth{queue=\"a.b\"} 1.0",
                    "errand_dead_letter_depth 1.0",
                    "errand_strikes_in_force 1.0",
                    "errand_workers 1.0",
                    "errand_backend_disruptions_total 0.0"));
  }

  @Test
  void seriesDoNotGrowWithTheNamesThatCallsBring() {
    errand.submitAll(IntStream.range(0, 1200).mapToObj(i -> Call.named("t" + i, "1")).toList());

    assertThat(http.get("/metrics").body().lines())
        .filteredOn(line -> line.startsWith("errand_runs_submitted_total"))
        .hasSize(1001)
        .contains("errand_runs_submitted_total{queue=\"(other)\",task=\"(other)\"} 200.0");
  }

  @Test
  @NeedsServer
  void promtoolAcceptsTheMetricsWhateverTheNames() throws Exception {
    work();
    errand.submit(Call.named("a \"b\" \\ é", "1").queue("{q=\"1\"}"));

    promtool(http.get("/metrics").body(), "check", "metrics");
  }

  @Test
  @NeedsServer
  void alertRulesPassTheirTestsAndUseOnlyMetricsThatExist() throws Exception {
    work();
    String scrape = http.get("/metrics").body();

    promtool("", "check", "rules", "../../examples/prometheus/alerts.yml");
    promtool("", "test", "rules", "../../examples/prometheus/alerts-test.yml");

    String rules = Files.readString(Path.of("../../examples/prometheus/alerts.yml"));
    assertThat(Pattern.compile("errand_\\w+").matcher(rules).results().map(MatchResult::group))
        .isNotEmpty()
        .allSatisfy(name -> assertThat(scrape).containsPattern("\n" + name + "[{ ]"));
  }

  private static void promtool(String input, String... arguments) throws Exception {
    ProcessBuilder command = new ProcessBuilder(Programs.find("promtool").toString());
    command.command().addAll(List.of(arguments));
    Process process = command.redirectErrorStream(true).start();
    try (Writer in = process.outputWriter(UTF_8)) {
      in.write(input);
    }
    String output = new String(process.getInputStream().readAllBytes(), UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
  }

  private void work() {
    errand.admin().strikes().strike(Strike.of("echo"));
    errand.submit(ECHO.call("struck"));
    errand.submit(RESIZE.call("1"));
    errand.submit(RESIZE.call("bad"));
    errand.submit(RESIZE.call("2")).cancel();
    errand.submit(RESIZE.call("3").after(Duration.ofHours(1)));
    errand.submit(RESIZE.call("4").queue("idle"));
    errand.worker().handle(RESIZE, (text, context) -> "" + Integer.parseInt(text)).start();
  }
}
