package dev.errand.cli.internal.mcp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.TaskHandler;
import dev.errand.admin.RunFilter;
import dev.errand.cli.internal.json.JsonText;
import dev.errand.core.Errands;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What each tool does, whichever transport calls it. */
class ToolsTest {
  private static final Task<Mail, Void> MAIL = Task.of("mail", Mail.class).withRetry(Retry.none());

  record Mail(String to, long user) {}

  @AutoClose private final Errand errand = Errands.connect("memory://");
  private McpFeatures features = new McpFeatures(errand, new WritePermission(List.of()));

  @BeforeEach
  void startAWorkerThatFails() {
    TaskHandler<Mail, Void> failing =
        (mail, context) -> {
          throw new IOException(mail.to());
        };
    errand.worker().handle(MAIL, failing).start();
    await().until(() -> !errand.admin().workers().isEmpty());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      value = {
        "submit_task|{}|task is missing",
        "submit_task|{'task':'mial'}|nearest is \"mail\"",
        "submit_task|{'task':'mail'}|Its schema is",
        "submit_task|{'task':'mail','payload':{'user':'x'}}|payload/user",
        "submit_task|{'task':'mail','payload':{'too':'x'}}|no field \"too\"",
        "submit_task|{'task':'mail','payload':{},'after':'soon'}|90s, 5m",
        "submit_task|{'task':'mail','payload':{},'after':5}|type string",
        "submit_task|{'task':'mail','payload':{},'after':'1s','at':'x'}|not both",
        "submit_task|{'task':'mail','payload':{},'replace':true}|needs a key",
        "submit_task|{'task':'mail','delay':'1s'}|It takes: task, payload, key",
        "list_runs|{'state':'DONE'}|SUCCEEDED",
        "list_runs|{'limit':101}|1 to 100",
        "list_runs|{'cursor':'x'}|not from a page",
        "get_run|{'key':'k'}|both task and key",
        "explain_run|{'id':'x'}|No run has the id",
        "await_run|{'id':'x','timeout':'1h'}|5m at most",
        "queue_status|{'queue':'x'}|no queue",
        "replay_dead_letter|{'id':'x'}|list_dead_letters",
        "put_schedule|{'name':'n','task':'mail','payload':{}}|either cron",
        "put_schedule|{'name':'n','task':'mail','payload':{},'cron':'61 * * * *'}|61",
        "remove_schedule|{'name':'n'}|no schedule"
      })
  void badArgumentIsAToolErrorThatSaysHowToCorrectIt(String tool, String arguments, String remedy) {
    assertThat(error(tool, arguments)).contains(remedy);
    assertThat(errand.admin().runs(RunFilter.all(), 1).items()).isEmpty();
  }

  @Test
  void scheduleThatSpringReadsOtherwiseComesBackWithAWarning() {
    String put = "{'name':'n','task':'mail','payload':{},'cron':";

    assertThat(call("put_schedule", put + "'0 0 8 1-7 * SAT'}").get("warnings").toString())
        .contains("Spring reads it as");
    assertThat(call("put_schedule", put + "'spring:0 0 8 1-7 * SAT'}").get("warnings")).isEmpty();
  }

  @Test
  void laterRunIsReplacedExplainedAndCancelled() {
    String call = "{'task':'mail','key':'k','payload':{'user':9007199254740993},";
    String id = call("submit_task", call + "'after':'1h'}").get("id").asText();
    call("submit_task", call + "'at':'2099-01-01T00:00:00Z','replace':true}");

    JsonNode waited = call("await_run", "{'task':'mail','key':'k','timeout':'1ms'}");

    assertThat(waited.get("ended").asBoolean()).isFalse();
    assertThat(waited.at("/payload/user").asLong()).isEqualTo(9007199254740993L);
    assertThat(waited.at("/explanation/obstacles/0/reason").asText()).contains("2099-01-01");
    assertThat(call("queue_status", "{}").at("/queues/0/scheduled").asInt()).isEqualTo(1);
    assertThat(call("cancel_run", "{'id':'" + id + "'}").get("state").asText())
        .isEqualTo("CANCELLED");
  }

  @Test
  void repliesArePagedAndBounded() throws Exception {
    for (int i = 0; i < 3; i++) {
      errand.submit(MAIL.call(new Mail("x".repeat(100_000), i))).outcome(Duration.ofSeconds(30));
    }

    JsonNode first = call("list_dead_letters", "{'limit':2}");
    JsonNode rest = call("list_dead_letters", "{'cursor':" + first.get("nextCursor") + "}");
    JsonNode run = call("get_run", "{'id':" + rest.at("/deadLetters/0/id") + "}");

    assertThat(first.get("deadLetters")).hasSize(2).asString().hasSizeLessThan(4000);
    assertThat(rest.get("deadLetters")).hasSize(1);
    assertThat(rest.get("nextCursor").isNull()).isTrue();
    assertThat(run.toString()).contains("\"payloadTruncated\":true").hasSizeLessThan(25_000);
    assertThat(call("list_tasks", "{'limit':1,'cursor':'errand.sleep'}").at("/nextCursor").asText())
        .isEqualTo("errand.trace");
  }

  @Test
  void writesReachOnlyTheNamedTasks() throws Exception {
    Run<Void> dead = errand.submit(MAIL.call(new Mail("a", 1)));
    dead.outcome(Duration.ofSeconds(30));
    Run<Void> later = errand.submit(MAIL.call(new Mail("a", 1)).after(Duration.ofHours(1)));
    call("put_schedule", "{'name':'theirs','task':'mail','payload':{},'cron':'0 0 1 1 *'}");
    String own = "'task':'errand.trace','payload':{'message':'hi'},'every':'1h'}";
    features = new McpFeatures(errand, new WritePermission(List.of("errand.trace")));

    assertThat(
            List.of(
                error("submit_task", "{'task':'mail','payload':{}}"),
                error("cancel_run", "{'id':'" + later.id() + "'}"),
                error("replay_dead_letter", "{'id':'" + dead.id() + "'}"),
                error("put_schedule", "{'name':'theirs'," + own),
                error("remove_schedule", "{'name':'theirs'}")))
        .allMatch(text -> text.endsWith("It may change only: errand.trace."));
    call("put_schedule", "{'name':'own'," + own);
    assertThat(call("list_schedules", "{}").findValuesAsText("task"))
        .containsExactly("errand.trace", "mail");
    assertThat(call("remove_schedule", "{'name':'own'}").get("removed").asBoolean()).isTrue();

    features = new McpFeatures(errand, new WritePermission(List.of("mail")));
    call("replay_dead_letter", "{'id':'" + dead.id() + "'}");
    await().until(() -> dead.status().errors().size() == 2);
  }

  private JsonNode call(String tool, String arguments) {
    JsonNode result = result(tool, arguments);
    assertThat(result.get("isError").asBoolean()).as("%s", result).isFalse();
    return result.get("structuredContent");
  }

  private String error(String tool, String arguments) {
    JsonNode result = result(tool, arguments);
    assertThat(result.get("isError").asBoolean()).as("%s", result).isTrue();
    return result.at("/content/0/text").asText();
  }

  private JsonNode result(String name, String arguments) {
    Tool tool =
        features.tools().stream().filter(it -> it.name().equals(name)).findAny().orElseThrow();
    return tool.call(
        JsonText.parse(arguments.replace('\'', '"')).orElseThrow(), (done, total, message) -> {});
  }
}
