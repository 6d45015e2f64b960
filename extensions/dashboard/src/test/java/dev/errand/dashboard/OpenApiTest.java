package dev.errand.dashboard;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Calls every operation of the document, and holds each reply to its schema. */
class OpenApiTest extends Fixture {
  private final Http http = serve(builder -> builder);
  private final JsonNode document = http.get("/api/openapi.json").ok();
  private final Set<String> called = new HashSet<>();

  @Test
  void everyOperationAnswersAsDocumented() throws Exception {
    Workflow<String, String> flow =
        Workflow.define("flow", String.class, String.class, (f, text) -> f.run("one", ECHO, text));
    errand
        .worker()
        .handle(flow)
        .handle(
            ECHO,
            (text, context) -> {
              context.progress(1, 2, "half");
              return "" + Integer.parseInt(text);
            })
        .start();
    Run<String> good = errand.submit(flow.call("1").key("k").header("h", "v"));
    Run<String> bad = errand.submit(ECHO.call("x").retry(Retry.none()));
    good.await(LONG);
    bad.outcome(LONG);
    errand.admin().queues().setMaxLength("default", 99);
    errand.admin().queues().setTimeToLive("default", Duration.ofDays(1));

    String later = post("/api/runs", "{'task':'echo','after':'PT1H'}").get("id").asText();
    post("/api/schedules", "{'name':'a','task':'echo','payload':'1','cron':'0 0 1 1 *'}");
    post("/api/schedules", "{'name':'b','task':'echo','payload':'1','every':'PT9H'}");
    post("/api/strikes", "{'task':'t','where':'a > 1'}");
    for (String list :
        "info overview activity queues runs dead-letters schedules strikes workers tasks"
            .split(" ")) {
      get("/api/" + list, "/api/" + list);
    }
    eventually(() -> assertThat(http.get("/api/history?key=k").body()).contains(good.id()));
    get("/api/history", "/api/history");
    get("/api/history/summary", "/api/history/summary");
    for (String id : new String[] {good.id(), bad.id(), later}) {
      get("/api/runs/{id}", "/api/runs/" + id);
    }
    get("/api/runs/{id}/payload", "/api/runs/" + good.id() + "/payload");
    get("/api/runs/{id}/result", "/api/runs/" + good.id() + "/result");
    get("/api/schedules/preview", "/api/schedules/preview?cron=@daily");
    check("post", "/api/runs/{id}/cancel", http.post("/api/runs/" + later + "/cancel"));
    post("/api/strikes/restore", "{'task':'t','where':'a > 1'}");
    for (String verb : "trigger pause resume remove".split(" ")) {
      post("/api/schedules/" + verb, "{'name':'a'}");
    }
    for (String verb : "pause resume clear".split(" ")) {
      post("/api/queues/" + verb, "{'name':'default'}");
    }
    post("/api/dead-letters/replay", "{'ids':['x']}");
    post("/api/dead-letters/purge", "{'all':true}");
    for (String check : "live ready started".split(" ")) {
      eventually(() -> get("/health/" + check, "/health/" + check));
    }

    // Other tests read these, which have no schema.
    called.addAll(Set.of("get /api/events", "get /api/openapi.json", "get /metrics"));
    Set<String> documented = new HashSet<>();
    for (Map.Entry<String, JsonNode> path : document.get("paths").properties()) {
      path.getValue()
          .fieldNames()
          .forEachRemaining(verb -> documented.add(verb + " " + path.getKey()));
    }
    assertThat(called).containsExactlyInAnyOrderElementsOf(documented);
  }

  @Test
  void problemsAnswerAsDocumented() {
    JsonNode content = document.get("paths").get("/api/runs").at("/get/responses/default/content");

    conform(
        http.get("/api/runs?limit=0").json(),
        content.get("application/problem+json").get("schema"),
        "problem");
  }

  private void get(String operation, String path) {
    check("get", operation, http.get(path));
  }

  private JsonNode post(String path, String quoted) throws Exception {
    String body = quoted.replace('\'', '"');
    JsonNode content = document.get("paths").get(path).at("/post/requestBody/content");
    conform(JsonBodies.MAPPER.readTree(body), content.get(Api.JSON).get("schema"), path);
    return check("post", path, http.postJson(path, body));
  }

  private JsonNode check(String verb, String path, Http.Reply reply) {
    called.add(verb + " " + path);
    JsonNode content = document.get("paths").get(path).get(verb).at("/responses/200/content");
    conform(reply.ok(), content.get(Api.JSON).get("schema"), path);
    return reply.json();
  }

  /** Stricter than JSON Schema: a field that the schema does not name is an error. */
  private void conform(JsonNode value, JsonNode given, String where) {
    JsonNode schema =
        given.has("$ref") ? document.at(given.get("$ref").asText().substring(1)) : given;
    String type =
        switch (value.getNodeType()) {
          case NUMBER -> value.isIntegralNumber() ? "integer" : "number";
          default -> value.getNodeType().name().toLowerCase();
        };
    assertThat(schema.path("type").toString()).as(where).contains(type);
    if (schema.has("enum")) {
      assertThat(schema.get("enum")).as(where).contains(value);
    }
    for (JsonNode name : schema.path("required")) {
      assertThat(value.has(name.asText())).as(where + " has " + name).isTrue();
    }
    if (value.isArray()) {
      value.forEach(item -> conform(item, schema.get("items"), where + "[]"));
    }
    for (Map.Entry<String, JsonNode> field : value.properties()) {
      JsonNode named = schema.path("properties").path(field.getKey());
      conform(
          field.getValue(),
          named.isMissingNode() ? schema.path("additionalProperties") : named,
          where + "." + field.getKey());
    }
  }
}
