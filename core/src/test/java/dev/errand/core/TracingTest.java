package dev.errand.core;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Task;
import dev.errand.workflow.Workflow;
import io.opentelemetry.api.common.AttributeKey;
import io.opentelemetry.api.common.Attributes;
import io.opentelemetry.api.common.AttributesBuilder;
import io.opentelemetry.api.trace.Span;
import io.opentelemetry.api.trace.SpanKind;
import io.opentelemetry.api.trace.StatusCode;
import io.opentelemetry.context.Scope;
import io.opentelemetry.sdk.testing.junit5.OpenTelemetryExtension;
import io.opentelemetry.sdk.trace.data.SpanData;
import java.time.Duration;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The client and the worker have a connection each, so only the headers can join their spans. */
class TracingTest {
  @RegisterExtension static final OpenTelemetryExtension OTEL = OpenTelemetryExtension.create();

  private static final Duration LONG = Duration.ofSeconds(60);
  private static final Task<String, String> ECHO =
      Task.of("echo", String.class, String.class).withRetry(Retry.fixed(Duration.ofMillis(1)));

  private final String url = "memory://" + UUID.randomUUID();
  private final Errand client = connect();
  private final Errand server = connect();

  @AfterEach
  void close() {
    server.close();
    client.close();
  }

  @Test
  void everyAttemptIsAChildOfTheSubmitInTheCallersTrace() throws Exception {
    server
        .worker()
        .handle(ECHO, (text, context) -> context.attempt() == 1 ? text.substring(9) : text)
        .start();
    Span request = OTEL.getOpenTelemetry().getTracer("test").spanBuilder("request").startSpan();
    Run<String> run;
    try (Scope ignored = request.makeCurrent()) {
      run = client.submit(ECHO.call("x"));
    }
    run.await(LONG);

    SpanData submit = spans("submit echo").get(0);
    assertThat(submit.getKind()).isEqualTo(SpanKind.PRODUCER);
    assertThat(submit.getParentSpanContext()).isEqualTo(request.getSpanContext());
    assertThat(spans("attempt echo"))
        .allSatisfy(
            attempt -> {
              assertThat(attempt.getKind()).isEqualTo(SpanKind.CONSUMER);
              assertThat(attempt.getParentSpanId()).isEqualTo(submit.getSpanId());
              assertThat(attempt.getParentSpanContext().isRemote()).isTrue();
              assertThat(
                      attempt.getAttributes().get(AttributeKey.stringKey("messaging.message.id")))
                  .isEqualTo(run.id());
            })
        .extracting(attempt -> attempt.getStatus().getStatusCode())
        .containsExactly(StatusCode.ERROR, StatusCode.UNSET);
  }

  @Test
  void stepsAndWhatTheirHandlersSubmitStayInTheWorkflowsTrace() throws Exception {
    Workflow<String, String> twice =
        Workflow.define(
            "twice",
            String.class,
            String.class,
            (flow, text) -> flow.run("second", ECHO, flow.run("first", ECHO, text)));
    Task<Void, Void> audit = Task.of("audit");
    server
        .worker()
        .handle(twice)
        .handle(ECHO, (text, context) -> text + context.submit(audit.call()).await(LONG))
        .handle(audit, (none, context) -> null)
        .start();

    client.submit(twice.call("x")).await(LONG);

    assertThat(OTEL.getSpans())
        .hasSize(7)
        .extracting(SpanData::getTraceId)
        .containsOnly(spans("submit twice").get(0).getTraceId());
    assertThat(spans("submit audit").stream().map(SpanData::getParentSpanId))
        .isEqualTo(spans("attempt echo").stream().map(SpanData::getSpanId).toList());
  }

  @Test
  void batchHasOneSpanAndACallKeepsTheContextThatItBrings() throws Exception {
    String trace = "0af7651916cd43dd8448eb211c80319c";
    server
        .worker()
        .handle(ECHO, (text, context) -> Span.current().getSpanContext().getTraceId())
        .start();

    List<Run<String>> runs =
        client.submitAll(
            List.of(
                ECHO.call("x"),
                ECHO.call("x").header("traceparent", "00-" + trace + "-b7ad6b7169203331-01"),
                ECHO.call("x").header("full", "x".repeat(65_530))));

    assertThat(spans("submit echo")).hasSize(1);
    assertThat(spans("submit echo").get(0).getLinks())
        .extracting(link -> link.getSpanContext().getTraceId())
        .containsExactly(trace);
    assertThat(runs.get(0).await(LONG)).isEqualTo(spans("submit echo").get(0).getTraceId());
    assertThat(runs.get(1).await(LONG)).isEqualTo(trace);
    assertThat(runs.get(2).await(LONG)).isNotIn(trace, runs.get(0).await(LONG));
  }

  @Test
  void bothSpansFollowTheMessagingConventions() throws Exception {
    Run<String> run = client.submit(ECHO.withQueue("mail").call("x"));
    server.worker().handle(ECHO.withQueue("mail"), (text, context) -> text).start();
    run.await(LONG);

    SpanData submit = spans("submit echo").get(0);
    SpanData attempt = spans("attempt echo").get(0);
    AttributesBuilder both =
        Attributes.builder()
            .put("messaging.system", "errand")
            .put("messaging.destination.name", "mail")
            .put("messaging.message.id", run.id())
            .put("errand.task", "echo");
    assertThat(submit.getAttributes().asMap())
        .isEqualTo(
            both.build().toBuilder()
                .put("messaging.operation.name", "submit")
                .put("messaging.operation.type", "send")
                .put("errand.disposition", "ACCEPTED")
                .build()
                .asMap());
    assertThat(attempt.getAttributes().asMap())
        .isEqualTo(
            both.put("messaging.operation.name", "attempt")
                .put("messaging.operation.type", "process")
                .put("errand.attempt", 1)
                .build()
                .asMap());
    assertThat(attempt.getLinks())
        .extracting(link -> link.getSpanContext().getSpanId())
        .containsExactly(submit.getSpanId());
  }

  @Test
  void destinationIsTheQueueThatAllTheCallsGoTo() throws Exception {
    server.worker().handle(ECHO.withQueue("mail"), (text, context) -> text).start();
    client.submit(ECHO.call("x").queue("mail")).await(LONG);

    client.submit(Call.named("echo", "\"x\""));
    client.submitAll(List.of(ECHO.call("x"), ECHO.call("y")));
    client.submitAll(List.of(ECHO.call("x"), ECHO.call("y").queue("other")));

    assertThat(spans("submit echo"))
        .extracting(
            span -> span.getAttributes().get(AttributeKey.stringKey("messaging.destination.name")))
        .containsExactly("mail", "mail", "default", null);
  }

  @Test
  void refusedSubmitIsAnError() {
    assertThatIllegalArgumentException().isThrownBy(() -> client.submit(Call.named("a", "{")));

    assertThat(spans("submit a").get(0).getStatus().getStatusCode()).isEqualTo(StatusCode.ERROR);
  }

  private Errand connect() {
    return Tracing.add(Errands.builder().url(url), OTEL.getOpenTelemetry()).connect();
  }

  private static List<SpanData> spans(String name) {
    return OTEL.getSpans().stream().filter(span -> span.getName().equals(name)).toList();
  }
}
