package dev.errand.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.BuiltInTasks;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.RunState;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse.BodyHandlers;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The JSON API: its pages, problems and events. */
class ApiTest extends Fixture {
  private final Http http = serve(builder -> builder);

  @Test
  void scheduleThatQuartzReadsOtherwiseComesBackWithAWarning() throws Exception {
    String put = "{'name':'n','task':'t','queue':'q','cron':";

    assertThat(post("/api/schedules", put + "'0 0 9 ? * 2-6'}").body())
        .contains("\"expression\":\"0 0 9 ? * 2-6\"", "Quartz reads it as");
    assertThat(post("/api/schedules", put + "'quartz:0 0 9 ? * 2-6 1999'}").body())
        .contains("\"warnings\":[]")
        .doesNotContain("nextAt");
  }

  @Test
  void cursorsWalkEveryRunOnce() {
    List<Run<String>> runs =
        errand.submitAll(IntStream.range(0, 7).mapToObj(i -> ECHO.call("x")).toList());
    errand.submit(ECHO.call("x").queue("other"));
    List<String> ids = new ArrayList<>();

    String cursor = "";
    do {
      JsonNode page =
          http.get("/api/runs?queue=default&state=queued&limit=3&cursor=" + cursor).ok();
      ids.addAll(page.get("items").findValuesAsText("id"));
      cursor = page.path("next").asText();
    } while (!cursor.isEmpty());

    assertThat(ids).isEqualTo(runs.stream().map(Run::id).toList());
  }

  @Test
  void badRequestsGetProblemsThatNameTheCause() {
    assertThat(http.get("/api/runs?state=done").problem(400)).contains("\"done\"", "SUCCEEDED");
    assertThat(http.get("/api/runs?limit=201").problem(400)).contains("200");
    assertThat(http.get("/api/runs?status=x").problem(400)).contains("\"status\"", "state");
    assertThat(http.get("/api/runs?key=k").problem(400)).contains("task");
    assertThat(http.get("/api/runs?cursor=x").problem(400)).contains("cursor");
    assertThat(http.get("/api/runs/x").problem(404)).contains("retention");
    assertThat(http.get("/api/nothing").problem(404)).contains("/api/nothing");
    assertThat(http.get("/api/schedules/preview?cron=*").problem(400)).contains("\"*\"");
    http.delete("/api/runs").problem(405);
    http.send("POST", "/api/runs", BodyPublishers.ofString("{}")).problem(415);
    assertThat(submit("{").problem(400)).contains("not JSON");
    assertThat(submit("[]").problem(400)).contains("object");
    assertThat(submit("{}").problem(400)).contains("\"task\"");
    assertThat(submit("{'task':'ehco'}").problem(400)).contains("No live worker");
    assertThat(submit("{'task':'a','kye':'k'}").problem(400)).contains("\"kye\"", "key");
    assertThat(submit("{'task':'a','after':'soon'}").problem(400)).contains("\"after\"");
    assertThat(submit("{'task':'a','queue':'q','payload':'{'}").problem(400)).contains("JSON");
    assertThat(submit("{'task':'a','queue':'q','headers':{'h':null}}").problem(400))
        .contains("headers");
    assertThat(post("/api/dead-letters/purge", "{}").problem(400)).contains("ids");
    assertThat(post("/api/dead-letters/purge", "{'ids':[null]}").problem(400)).contains("ids");
    assertThat(post("/api/schedules/pause", "{'name':'x'}").problem(404)).contains("schedule");
    assertThat(errand.admin().queues().list()).isEmpty();
  }

  @Test
  void submitCarriesItsOptions() {
    String body = "{'task':'t','queue':'q','key':'k','after':'PT1H','priority':7,'payload':'[1]'}";
    String id = submit(body).ok().get("id").asText();

    assertThat(submit(body).ok().get("disposition").asText()).isEqualTo("DUPLICATE");
    JsonNode detail = http.get("/api/runs/" + id).ok();
    assertThat(detail.at("/run/state").asText()).isEqualTo("SCHEDULED");
    assertThat(detail.at("/run/priority").asInt()).isEqualTo(7);
    assertThat(detail.at("/payload/text").asText()).isEqualTo("[1]");
    assertThat(detail.at("/explanation/obstacles").toString()).contains("is due", "No live worker");
  }

  @Test
  void longPayloadIsCutAndCanBeReadWhole() {
    String text = "😀".repeat(50_000);
    String path = "/api/runs/" + errand.submit(ECHO.call(text)).id();
    String stored = http.get(path + "/payload").ok().get("text").asText();

    JsonNode start = http.get(path).ok().get("payload");

    assertThat(stored)
        .isEqualTo(errand.admin().run(path.substring(10)).orElseThrow().status().payload());
    assertThat(start.get("cut").asBoolean()).isTrue();
    assertThat(stored).startsWith(start.get("text").asText()).hasSizeGreaterThan(100_000);
  }

  @Test
  void replayLeavesAloneWhatItMustAndSaysWhy() throws Exception {
    Call<Void> fail = BuiltInTasks.FAIL.call(new BuiltInTasks.Message("boom")).queue("default");
    errand.worker().handle(ECHO, (text, context) -> text).start();
    Run<Void> blocked = errand.submit(fail.key("k"));
    Run<Void> free = errand.submit(fail);
    blocked.outcome(LONG);
    free.outcome(LONG);
    errand.admin().queues().pause("default");
    errand.submit(fail.key("k").after(Duration.ofHours(1)));

    JsonNode reply =
        post(
                "/api/dead-letters/replay",
                "{'ids':['%s','x','%s']}".formatted(blocked.id(), free.id()))
            .ok();

    assertThat(reply.get("count").asInt()).isEqualTo(1);
    assertThat(reply.findValuesAsText("id")).containsExactly(blocked.id(), "x");
    assertThat(reply.at("/refused/0/reason").asText()).contains("key");
    assertThat(free.status().state()).isEqualTo(RunState.QUEUED);
  }

  @Test
  void deadLettersOfOneTaskAreListedAndPurged() throws Exception {
    errand.worker().handle(ECHO, (text, context) -> text.substring(9)).start();
    Run<?> kept = errand.submit(BuiltInTasks.FAIL.call(new BuiltInTasks.Message("boom")));
    Run<?> purged = errand.submit(ECHO.call("x").retry(Retry.none()));
    kept.outcome(LONG);
    purged.outcome(LONG);

    assertThat(http.get("/api/dead-letters?task=echo").ok().findValuesAsText("id"))
        .containsExactly(purged.id());
    post("/api/dead-letters/purge", "{'all':true,'task':'echo'}").ok();

    assertThat(http.get("/api/dead-letters").ok().findValuesAsText("id"))
        .containsExactly(kept.id());
  }

  @Test
  void transportAloneShowsItsDeadLettersAndSaysWhatNeedsAStore() throws Exception {
    Errand alone = connect("memory-transport://" + namespace);
    Http server = serve(alone, builder -> builder);
    alone.worker().handle(ECHO, (text, context) -> text.substring(9)).start();
    String id = alone.submit(ECHO.call("x").retry(Retry.none())).id();

    eventually(
        () -> assertThat(server.get("/api/overview").ok().get("deadLetters").asInt()).isOne());

    assertThat(server.get("/api/runs/" + id).ok().at("/payload/text").asText()).isEqualTo("\"x\"");
    assertThat(server.get("/api/runs").problem(409)).contains("add a store");
    assertThat(server.get("/metrics").body()).contains("errand_dead_letter_depth 1.0");
  }

  @Test
  void eventsFollowTheNamespace() throws Exception {
    HttpRequest request = HttpRequest.newBuilder(http.uri("/api/events")).build();
    var reply = Http.CLIENT.send(request, BodyHandlers.ofLines());
    try (Stream<String> stream = reply.body()) {
      Iterator<String> lines = stream.iterator();
      assertThat(reply.headers().firstValue("Content-Type").orElseThrow())
          .startsWith("text/event-stream");
      assertThat(lines.next()).isEqualTo("event: overview");
      assertThat(lines.next()).startsWith("data: {\"queues\":[]");

      errand.submit(ECHO.call("x"));

      eventually(() -> assertThat(lines.next()).contains("\"queued\":1"));
    }
  }

  @Test
  void chartsCountTheWorkOfOtherClients() throws Exception {
    for (int client = 0; client < 2; client++) {
      Errand other = connect("memory://" + namespace);
      for (int worker = 0; worker < 2; worker++) {
        other.worker().handle(ECHO, (text, context) -> text).lease(Duration.ofSeconds(3)).start();
      }
    }

    errand.submitAll(IntStream.range(0, 500).mapToObj(i -> ECHO.call("x")).toList());

    eventually(
        () ->
            assertThat(http.get("/api/activity").ok().at("/total/succeeded").asInt())
                .isEqualTo(500));
  }

  private Http.Reply submit(String body) {
    return post("/api/runs", body);
  }

  private Http.Reply post(String path, String body) {
    return http.postJson(path, body.replace('\'', '"'));
  }
}
