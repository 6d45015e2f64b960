package dev.errand.cli;

import static dev.errand.cli.internal.command.ExitCode.NOT_FOUND;
import static dev.errand.cli.internal.command.ExitCode.TIMEOUT;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Call;
import dev.errand.DoNotRetryException;
import dev.errand.Errand;
import dev.errand.RunStatus;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.Worker;
import dev.errand.admin.HistoryQuery;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Each option that chooses runs takes all that match, and no other. */
class FiltersTest {
  private static final Task<String, String> MAIL = Task.of("mail", String.class, String.class);
  private static final Task<String, String> SMS = Task.of("sms", String.class, String.class);

  @AutoClose private final Commands cli = new Commands("memory://" + UUID.randomUUID());

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "runs list | a b c d e f",
        "runs list --state failed | a b c",
        "runs list --state succeeded,queued | d e",
        "runs list --state succeeded --state scheduled | d f",
        "runs list --task sms | c f",
        "runs list --queue other | b",
        "runs list --task mail --queue default --state failed | a",
        "dead list | a b c",
        "dead list --task mail | a b",
        "dead list --queue default | a c",
        "dead list --task mail --queue default | a",
        "runs show --task mail --key b | b",
        "status --task sms --key c | c",
        "explain --task mail --key e | e",
        "watch --task mail --key d | d"
      })
  void commandShowsThoseThatMatch(String command, String keys) throws Exception {
    fill(cli.errand);

    assertThat(keys(cli, command)).containsExactlyInAnyOrder(keys.split(" "));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "dead purge -y --task mail | c",
        "dead purge -y --queue default | b",
        "dead replay --task sms | a b",
        "dead replay --queue other | a c",
        "dead replay --task mail --queue default | b c"
      })
  void changeLeavesTheOtherDeadLetters(String command, String keys) throws Exception {
    fill(cli.errand);

    cli.output(command);

    assertThat(keys(cli, "dead list")).containsExactlyInAnyOrder(keys.split(" "));
  }

  @Test
  void cancelNeedsBothTheTaskAndTheKeyToMatch() throws Exception {
    fill(cli.errand);

    cli.refusal(NOT_FOUND, "runs cancel --task sms --key e");
    cli.output("runs cancel --task mail --key e");

    assertThat(keys(cli, "runs list --state cancelled")).containsExactly("e");
  }

  @Test
  void watchWaitsOnlyForItsQueue() throws Exception {
    fill(cli.errand);

    cli.output("watch --queue other --timeout 0");
    cli.refusal(TIMEOUT, "watch --queue default --timeout 0");
  }

  @Test
  void historyShowsThoseThatMatch() throws Exception {
    try (Commands sql = new Commands("jdbc:h2:mem:" + UUID.randomUUID())) {
      fill(sql.errand);
      var history = sql.errand.admin().history().orElseThrow();
      await().atMost(Jar.LONG).until(() -> history.list(HistoryQuery.all(), 9).items().size() == 4);
      RunStatus last = history.list(HistoryQuery.all().withKey("d"), 1).items().get(0);
      String after = last.endedAt().orElseThrow().plusMillis(1).toString();

      Map.of(
              "--task sms",
              "c",
              "--state succeeded",
              "d",
              "--key b",
              "b",
              "--since 1h",
              "abcd",
              "--since " + after,
              "",
              "--until 1h",
              "",
              "--until " + after,
              "abcd")
          .forEach(
              (filter, keys) ->
                  assertThat(String.join("", keys(sql, "history " + filter)))
                      .as(filter)
                      .isEqualTo(keys));
      assertThat(sql.output("history --summary --task mail")).startsWith("1 succeeded, 2 failed");
    }
  }

  @Test
  void limitAndAllSayHowManyRowsATableHas() {
    cli.errand.submitAll(IntStream.range(0, 210).mapToObj(n -> MAIL.call("" + n)).toList());

    assertThat(cli.output("runs list --limit 3").lines()).hasSize(1 + 3);
    assertThat(cli.output("runs list --limit 205").lines()).hasSize(1 + 205);
    assertThat(cli.output("runs list --all").lines()).hasSize(1 + 210);
  }

  /** Three dead letters, a success, a queued run and a scheduled one, with the keys a to f. */
  private static void fill(Errand errand) throws Exception {
    TaskHandler<String, String> handler =
        (text, context) -> {
          if (text.equals("bad")) {
            throw new DoNotRetryException(text);
          }
          return text;
        };
    Worker worker =
        errand.worker().handle(MAIL, handler).handle(SMS, handler).queue("other", 1).start();
    try (worker) {
      for (Call<String> call :
          List.of(
              MAIL.call("bad").key("a"),
              MAIL.call("bad").key("b").queue("other"),
              SMS.call("bad").key("c"),
              MAIL.call("good").key("d"))) {
        errand.submit(call).outcome(Jar.LONG);
      }
    }
    errand.submit(MAIL.call("good").key("e"));
    errand.submit(SMS.call("good").key("f").after(Duration.ofHours(1)));
  }

  private static List<String> keys(Commands commands, String command) {
    return commands.json(command).stream()
        .map(run -> run.get("key"))
        .map(JsonNode::asText)
        .sorted()
        .toList();
  }
}
