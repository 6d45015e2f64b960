package dev.errand.core;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import ch.qos.logback.classic.Logger;
import ch.qos.logback.classic.spi.ILoggingEvent;
import ch.qos.logback.classic.spi.ThrowableProxyUtil;
import ch.qos.logback.core.AppenderBase;
import dev.errand.BuiltInTasks;
import dev.errand.Call;
import dev.errand.Errand;
import dev.errand.Logged;
import dev.errand.Outcome;
import dev.errand.Retry;
import dev.errand.Run;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.admin.FieldCondition;
import dev.errand.admin.Strike;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

class LoggingTest {
  private static final Duration LONG = Duration.ofSeconds(30);
  private static final Task<Mail, String> SEND = Task.of("send", Mail.class, String.class);
  private static final Task<String, Void> PLAIN = Task.of("plain", String.class);

  private final Errand errand = Errands.connect("memory://");
  private final Logger logger = (Logger) LoggerFactory.getLogger("dev.errand");
  private final List<String> lines = new CopyOnWriteArrayList<>();
  private final List<Map<String, String>> contexts = new CopyOnWriteArrayList<>();
  private final AppenderBase<ILoggingEvent> appender =
      new AppenderBase<>() {
        @Override
        protected void append(ILoggingEvent event) {
          lines.add(
              event.getFormattedMessage()
                  + " "
                  + event.getMDCPropertyMap()
                  + ThrowableProxyUtil.asString(event.getThrowableProxy()));
        }
      };

  @BeforeEach
  void readTheLog() {
    appender.start();
    logger.addAppender(appender);
  }

  @AfterEach
  void close() {
    errand.close();
    logger.detachAppender(appender);
  }

  @Test
  void eachPutWarnsOfACronThatReadsOtherwiseElsewhereOrHasPassed() {
    List<String> crons =
        List.of(
            "0 0 9 ? * 2-6",
            "0 0 9 ? * 2-6",
            "quartz:0 0 9 ? * 2-6 2999",
            "quartz:0 0 9 ? * 2 1999");
    for (String cron : crons) {
      errand.schedules().put(Schedule.cron("s", cron, ZoneOffset.UTC, PLAIN.call("x")));
    }

    assertThat(lines)
        .satisfiesExactly(
            first -> assertThat(first).contains("\"s\"", "Tuesday to Saturday", "Monday to Friday"),
            unchanged -> assertThat(unchanged).isEqualTo(lines.get(0)),
            passed -> assertThat(passed).contains("1999\" have all passed"));
  }

  @Test
  void mdcHoldsTheAttemptWithTextEscaped() throws Exception {
    errand.worker().handle(SEND, (mail, context) -> noteContext()).start();

    Run<String> run = errand.submit(SEND.call(new Mail("ac\nme", "secret", "secret")).key("a\nb"));
    run.await(LONG);

    assertThat(contexts)
        .containsExactly(
            Map.of(
                "errand.task", "send",
                "errand.runId", run.id(),
                "errand.key", "a\\nb",
                "errand.attempt", "1",
                "errand.payload", "{tenant=\"ac\\nme\", body.length=6}"));
  }

  @Test
  void nothingInTheMdcReachesTheNextAttempt() throws Exception {
    for (int i = 0; i < 50; i++) {
      errand.submit(SEND.call(new Mail("acme", "", "")).key("k" + i));
      errand.submit(PLAIN.call("secret"));
    }

    errand
        .worker()
        .concurrency(1)
        .handle(
            SEND,
            (mail, context) -> {
              MDC.put("own", "value");
              return "";
            })
        .handle(
            PLAIN,
            (text, context) -> {
              noteContext();
              return null;
            })
        .start()
        .awaitIdle(LONG);

    assertThat(contexts)
        .hasSize(50)
        .allSatisfy(
            context ->
                assertThat(context)
                    .containsOnlyKeys("errand.task", "errand.runId", "errand.attempt"));
  }

  @Test
  void noFailureLogsAFieldThatIsNotAnnotated() throws Exception {
    Task<String, Unwritable> unwritable = Task.of("unwritable", String.class, Unwritable.class);
    List<Run<Object>> runs =
        errand.submitAll(
            List.of(
                SEND.call(new Mail("acme", "secret", "secret"))
                    .retry(Retry.fixed(Duration.ofMillis(1)).attempts(2)),
                SEND.call(new Mail("struck", "", "secret2")),
                Call.named("send", "\"secret\""),
                unwritable.call("secret")));
    errand.admin().strikes().strike(Strike.ofAnyTask(FieldCondition.parse("address == secret2")));

    errand
        .worker()
        .handle(
            SEND,
            (mail, context) -> {
              throw new IOException("refused");
            })
        .handle(unwritable, (text, context) -> new Unwritable(text))
        .start();

    for (Run<Object> run : runs) {
      assertThat(run.outcome(LONG)).isInstanceOf(Outcome.Failed.class);
      assertThat(lines).anyMatch(line -> line.contains("errand.runId=" + run.id()));
    }
    assertThat(lines)
        .anyMatch(line -> line.contains("\"send\" {tenant=\"acme\", body.length=6} failed"))
        .noneMatch(line -> line.contains("secret"));
  }

  @Test
  void traceLogsItsMessageOnOneLine() throws Exception {
    errand.worker().handle(PLAIN, (text, context) -> null).start();

    errand.submit(BuiltInTasks.TRACE.call(new BuiltInTasks.Message("one\ntwo"))).await(LONG);

    assertThat(lines).anyMatch(line -> line.contains("traces: one\\ntwo"));
  }

  private String noteContext() {
    contexts.add(requireNonNull(MDC.getCopyOfContextMap()));
    return "";
  }

  record Mail(@Logged String tenant, @Logged(Logged.As.LENGTH) String body, String address) {}

  record Unwritable(String text) {
    @Override
    public String text() {
      throw new IllegalStateException(text);
    }
  }
}
