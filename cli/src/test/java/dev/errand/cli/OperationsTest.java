package dev.errand.cli;

import static dev.errand.cli.internal.command.ExitCode.FAILED;
import static dev.errand.cli.internal.command.ExitCode.NOT_FOUND;
import static dev.errand.cli.internal.command.ExitCode.TIMEOUT;
import static dev.errand.cli.internal.command.ExitCode.USAGE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Admin;
import dev.errand.BuiltInTasks;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.redis.internal.RedisProvider;
import dev.errand.servers.NeedsServer;
import dev.errand.servers.RedisServers;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** The commands that show and change what is stored. */
@NeedsServer
class OperationsTest {
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final String HOSTILE = "a\033[2J\n\u202e\u009bz";
  private static final Task<String, String> ECHO =
      Task.of("echo", String.class, String.class).withRetry(Retry.none());

  @AutoClose private final Commands cli = new Commands(RedisServers.sharedUrl());
  private final Errand errand = cli.errand;
  private final Admin admin = errand.admin();

  @Test
  void runIsListedShownExplainedAndCancelled() {
    String id = errand.submit(ECHO.call("x").key("k").after(Duration.ofHours(2))).id();
    errand.submit(ECHO.call("y").queue("other"));

    assertThat(cli.output("runs list").lines()).hasSize(3);
    assertThat(cli.json("runs list --state scheduled,failed --task echo"))
        .singleElement()
        .satisfies(
            run ->
                assertThat(Stream.of("id", "task", "key", "state", "payload").map(run::get))
                    .extracting(JsonNode::asText)
                    .containsExactly(id, "echo", "k", "SCHEDULED", "x"));
    assertThat(cli.output("runs show --task echo --key k")).contains(id, "SCHEDULED", "\"x\"");
    assertThat(cli.output("explain", id.toLowerCase(Locale.ROOT))).contains("in 1h59m", "No live");
    assertThat(cli.json("explain", id).get(0).findValuesAsText("kind"))
        .containsExactly("NOT_DUE", "NO_WORKER");
    assertThat(cli.output("status")).contains("No live worker serves the queue \"other\"");

    cli.output("runs cancel", id);

    assertThat(cli.json("status", id).get(0).get("state").asText()).isEqualTo("CANCELLED");
    assertThat(cli.refusal(FAILED, "runs cancel", id)).contains("has ended already");
    assertThat(cli.refusal(NOT_FOUND, "explain", "0".repeat(26))).contains("No run has the id");
    assertThat(cli.refusal(USAGE, "runs show --task echo")).contains("--key");
  }

  @Test
  void tableStopsAtFiftyAndJsonGivesAll() {
    errand.submitAll(IntStream.range(0, 260).mapToObj(n -> ECHO.call("" + n)).toList());

    Shell.Result first = cli.run("runs");
    String cursor = first.err().strip().replaceAll(".* ", "");

    assertThat(first.out().lines()).hasSize(51);
    assertThat(cli.json("runs list")).hasSize(260);
    assertThat(cli.json("runs list --limit 2 --cursor " + cursor))
        .extracting(run -> run.get("payload").asText())
        .containsExactly("50", "51");
  }

  @Test
  void usersTextNeverReachesTheTerminalAsACommand() throws Exception {
    String id = fail(ECHO.call(HOSTILE).key(HOSTILE).header("h", HOSTILE));

    for (String command : List.of("runs", "dead", "status " + id, "explain " + id, "watch " + id)) {
      for (String format : List.of("", " --json")) {
        Shell.Result result = cli.run(command + format);
        assertThat(result.out() + result.err())
            .containsIgnoringCase("\\u001b[2J")
            .doesNotContain("\033", "\u202e", "\u009b");
      }
    }
    assertThat(cli.json("dead list").get(0).get("key").asText()).isEqualTo(HOSTILE);
  }

  @Test
  void deadLettersAreReplayedAndOnlyPurgedWithAYes() throws Exception {
    String first = fail(ECHO.call("1"));
    fail(ECHO.call("2"));
    fail(ECHO.call("3").queue("other"));
    fail(ECHO.call("4"));

    assertThat(cli.refusal(USAGE, "dead purge --all")).contains("4 dead letters", "--yes");
    assertThat(cli.refusal(USAGE, "dead purge --yes")).contains("--all");
    assertThat(cli.refusal(USAGE, "dead --task none purge --all --yes")).contains("--task after");
    assertThat(admin.deadLetters().count()).isEqualTo(4);
    assertThat(cli.refusal(NOT_FOUND, "dead replay NOPE", first)).contains("\"NOPE\"");
    assertThat(cli.output("dead purge --queue other --yes")).isEqualTo("Purged 1 dead letter.\n");
    assertThat(cli.json("dead replay --all").get(0).get("replayed").asInt()).isEqualTo(2);

    assertThat(admin.queues().get("default").queued()).isEqualTo(3);
    assertThat(cli.output("dead list")).isEqualTo("No dead letters.\n");
  }

  @Test
  void queueIsPausedResumedAndOnlyClearedWithAYes() {
    errand.submit(ECHO.call("x").queue("images"));

    cli.output("queues pause images");
    assertThat(cli.output("queues")).containsPattern("images +0 +0 +1 +0  paused");
    cli.output("queues resume images");
    assertThat(cli.refusal(NOT_FOUND, "queues clear imgs --yes")).contains("nearest is \"images\"");
    cli.refusal(USAGE, "queues clear images");

    assertThat(admin.queues().get("images")).matches(it -> !it.paused() && it.queued() == 1);
    assertThat(cli.output("queues clear images -y")).startsWith("Cleared 1 run ");
    assertThat(admin.queues().get("images").length()).isZero();
  }

  @Test
  void strikeStopsCallsUntilItIsRestored() {
    String[] where = {"--where", "message == no"};
    String submit = "submit errand.trace --payload {\"message\":\"no\"}";

    cli.output("strike errand.trace", where);

    assertThat(cli.output("strikes")).contains("errand.trace  message == \"no\"");
    assertThat(cli.refusal(FAILED, submit)).contains("STRUCK");
    cli.output("submit errand.trace --payload {\"message\":\"yes\"}");
    assertThat(cli.refusal(NOT_FOUND, "restore errand.trace")).contains("where message");
    cli.output("restore errand.trace", where);
    assertThat(cli.output(submit)).matches("\\w{26}\n");
    cli.refusal(USAGE, "strike");
  }

  @Test
  void scheduleIsPutPausedTriggeredAndRemoved() {
    cli.output("schedules put nightly echo --queue q --zone Europe/Paris --cron", "30 2 * * *");
    cli.output("schedules pause nightly");
    String run = cli.output("schedules trigger nightly").strip();

    assertThat(cli.output("schedules")).contains("30 2 * * * in Europe/Paris", "PAUSED", run);
    assertThat(cli.json("schedules resume nightly").get(0).get("nextAt").asText()).contains(":30:");
    cli.refusal(USAGE, "schedules remove nightly");
    cli.output("schedules remove nightly --yes");
    cli.refusal(NOT_FOUND, "schedules pause nightly");
  }

  @Test
  void putAndPreviewSayWhenACronReadsOtherwiseElsewhereOrHasPassed() {
    for (String command : List.of("schedules put s echo --queue q --cron", "schedules preview")) {
      assertThat(cli.run(command, "0 0 9 ? * 2-6").err()).containsOnlyOnce("Quartz reads it as");
      assertThat(cli.run(command, "quartz:0 0 9 ? * 2-6").err()).isEmpty();
      Shell.Result passed = cli.run(command, "quartz:0 0 9 ? * 2-6 1999");
      assertThat(passed.exit()).isZero();
      assertThat(passed.out() + passed.err()).contains("has no time").doesNotContain("paused");
    }
    cli.output("schedules remove s --yes");
  }

  @Test
  void scheduleHasTheIntervalPayloadAndQueueThatItWasGiven() {
    JsonNode stored =
        cli.json("schedules put often echo --every 90m --payload [7] --queue q").get(0);
    JsonNode run = cli.json("status", cli.output("schedules trigger often").strip()).get(0);

    assertThat(stored.get("interval").asText()).isEqualTo("PT1H30M");
    assertThat(run.get("payload")).hasToString("[7]");
    assertThat(run.get("queue").asText()).isEqualTo("q");
  }

  @ParameterizedTest
  @CsvSource({"'', true, ''", "--catch-up=0, false, ''", "--catch-up=12, true, 12"})
  void scheduleIsStoredWithItsCatchUp(String option, boolean catchesUp, String limit) {
    cli.output(("schedules put s echo --every 1h --queue q " + option).strip());

    StoreSettings settings = new StoreSettings(cli.namespace, 60_000, 0, Optional.empty());
    try (TaskStore store = new RedisProvider().backend(cli.url).open(settings)) {
      byte[] stored = store.documents().get("schedules", "s").orElseThrow().content();
      JsonNode definition = Commands.lines(new String(stored, UTF_8)).get(0).get("definition");
      assertThat(definition.get("catchUp").asBoolean()).isEqualTo(catchesUp);
      assertThat(definition.path("catchUpLimit").asText()).isEqualTo(limit);
    }
  }

  @Test
  void schemaLeavesOutTheMigrationsUpToItsFrom() {
    assertThat(Commands.bare("schema", "h2").out()).containsIgnoringCase("create table");
    assertThat(Commands.bare("schema", "h2", "--from", "0"))
        .isEqualTo(Commands.bare("schema", "h2"));
    assertThat(Commands.bare("schema", "h2", "--from", "1"))
        .matches(result -> result.exit() == 0)
        .matches(result -> result.out().length() < Commands.bare("schema", "h2").out().length());
  }

  @Test
  void workersAndTheirTasksAreListed() {
    Worker worker = errand.worker().handle(ECHO, (text, context) -> text).concurrency(3).start();
    await().until(() -> !admin.workers().isEmpty());

    assertThat(cli.output("workers")).contains(worker.id());
    assertThat(cli.output("tasks")).containsPattern("echo +default +5 +1  string");
    assertThat(cli.json("status").get(0).get("workers").asInt()).isEqualTo(1);
  }

  @Test
  void watchFollowsARunOrAQueueUntilItsTimeout() {
    String id = errand.submit(BuiltInTasks.SLEEP.call(new BuiltInTasks.Sleep(0.01))).id();

    assertThat(cli.refusal(TIMEOUT, "watch --timeout 50ms", id)).contains("QUEUED", "50ms");
    assertThat(cli.refusal(TIMEOUT, "watch --timeout 0")).contains("1 run did not end");
    errand.worker().onlyQueues("default").start();

    assertThat(cli.output("watch", id)).contains("SUCCEEDED  10/10", "ended as SUCCEEDED");
    assertThat(cli.output("watch --queue default")).contains("No run is due");
  }

  @Test
  void historyIsListedAndSummedUpWhereADatabaseKeepsIt() throws Exception {
    assertThat(cli.refusal(FAILED, "history")).contains("--store");
    try (Commands sql = new Commands("jdbc:h2:mem:" + UUID.randomUUID())) {
      sql.errand.worker().handle(ECHO, (text, context) -> text).start();
      Run<String> run = sql.errand.submit(ECHO.call("x").key("k"));
      await()
          .atMost(LONG)
          .until(() -> sql.errand.admin().history().get().get(run.id()).isPresent());

      assertThat(sql.output("history --task echo --key k --since 1h")).contains(run.id());
      assertThat(sql.json("history --until 2020-01-01T00:00:00Z")).isEmpty();
      assertThat(sql.output("history --summary")).startsWith("1 succeeded, 0 failed");
      assertThat(sql.json("history", run.id()).get(0).get("result").asText()).isEqualTo("x");
      assertThat(sql.refusal(USAGE, "history --state queued")).contains("SUCCEEDED");
    }
  }

  @Test
  void connectionOptionsMayComeBeforeTheSubcommand() {
    errand.submit(ECHO.call("x"));

    Shell.Result result =
        Commands.bare("--url", cli.url, "runs", "--namespace", cli.namespace, "--json", "list");

    assertThat(Commands.lines(result.out())).hasSize(1);
  }

  @Test
  void emptyListOfWritableTasksDoesNotAllowAll() {
    assertThat(cli.refusal(USAGE, "mcp --allow-write=")).contains("is blank");
    assertThat(cli.refusal(USAGE, "mcp --allow-write", "")).contains("is blank");
    assertThat(cli.refusal(USAGE, "mcp --allow-write ,")).contains("is blank");
  }

  @Test
  void everyCommandHasExamplesAndIsCompleted() {
    String completion = Commands.bare("completion").out();
    Deque<CommandLine> commands = new ArrayDeque<>(List.of(Main.commandLine()));
    while (!commands.isEmpty()) {
      CommandLine command = commands.remove();
      commands.addAll(command.getSubcommands().values());
      String name = command.getCommandSpec().qualifiedName();

      assertThat(command.getUsageMessage().replaceAll("(?s).*\nExamples:\n", "\n"))
          .doesNotContain("Usage:")
          .contains(name + (command.getParent() == null ? " " : ""));
      assertThat(completion).contains("_picocli_" + name.replace(' ', '_') + "()");
    }
  }

  private String fail(Call<String> call) throws Exception {
    TaskHandler<String, String> failing =
        (text, context) -> {
          throw new IOException(text);
        };
    Worker worker = errand.worker().handle(ECHO, failing).queue("other", 1).start();
    try (worker) {
      Run<String> run = errand.submit(call);
      run.outcome(LONG);
      return run.id();
    }
  }
}
