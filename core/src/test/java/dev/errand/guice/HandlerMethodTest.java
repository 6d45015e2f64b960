package dev.errand.guice;

import static dev.errand.guice.Injectors.failure;
import static dev.errand.guice.Injectors.refusal;
import static dev.errand.guice.Injectors.result;
import static dev.errand.guice.Injectors.tasks;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.inject.CreationException;
import com.google.inject.Inject;
import dev.errand.Errand;
import dev.errand.Retry;
import dev.errand.Task;
import dev.errand.TaskContext;
import dev.errand.TypeToken;
import dev.errand.admin.ScheduleInfo;
import java.io.IOException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class HandlerMethodTest {
  private static final Task<List<Integer>, Integer> SUM =
      Task.of("sum", new TypeToken<List<Integer>>() {}, TypeToken.of(Integer.class))
          .withQueue("math");
  private static final Task<Void, Void> FAIL = Task.of("fail").withRetry(Retry.none());

  @RegisterExtension final Injectors injectors = new Injectors();

  abstract static class Base<T> {
    @Handles("echo")
    T echo(T value) {
      return value;
    }

    @Handles("twice")
    abstract T twice(T value);
  }

  static final class Methods extends Base<String> {
    @Inject
    Methods() {}

    @Override
    @Handles("twice")
    String twice(String text) {
      return text + text;
    }

    @Handles("sum")
    int sum(List<Integer> numbers) {
      return numbers.stream().mapToInt(n -> n).sum();
    }

    @Handles("where")
    String where(TaskContext context, int n) {
      return context.queue() + n;
    }

    @Handles("fail")
    void fail() throws IOException {
      throw new IOException("no disk");
    }
  }

  private Errand start() {
    return injectors.start(tasks(m -> m.bindMethods(Methods.class, SUM, FAIL)));
  }

  @Test
  void aMethodHandlesTheTaskThatItNames() throws Exception {
    assertThat(result(start(), SUM.call(List.of(1, 2, 3)))).isEqualTo(6);
  }

  @Test
  void aMethodWithNoDefinitionDefinesItsTask() throws Exception {
    assertThat(result(start(), Task.of("where", Integer.class, String.class).call(7)))
        .isEqualTo("default7");
  }

  @Test
  void inheritedAndOverriddenMethodsAreBoundOnce() throws Exception {
    Errand errand = start();
    assertThat(result(errand, Task.of("echo", String.class, String.class).call("a")))
        .isEqualTo("a");
    assertThat(result(errand, Task.of("twice", String.class, String.class).call("a")))
        .isEqualTo("aa");
  }

  @Test
  void whatAMethodThrowsIsTheFailure() throws Exception {
    assertThat(failure(start(), FAIL.call()).type()).isEqualTo(IOException.class.getName());
  }

  static final class Recurring {
    @Inject
    Recurring() {}

    @Handles("report")
    @Scheduled(cron = "30 2 * * *", zone = "Europe/Paris")
    void report() {}

    @Handles("poll")
    @Scheduled(every = "PT5M")
    void poll() {}

    @Handles("weekdays")
    @Scheduled(cron = "quartz:0 0 9 ? * 2-6")
    void weekdays() {}
  }

  @Test
  void aScheduledMethodGetsAScheduleNamedForItsTask() {
    Errand errand = injectors.start(tasks(m -> m.bindMethods(Recurring.class)));
    ScheduleInfo report = errand.schedules().get("report").orElseThrow();
    assertThat(report.expression()).contains("30 2 * * *");
    assertThat(report.zone()).contains(ZoneId.of("Europe/Paris"));
    ScheduleInfo poll = errand.schedules().get("poll").orElseThrow();
    assertThat(poll.interval()).contains(Duration.ofMinutes(5));
    assertThat(errand.schedules().get("weekdays").orElseThrow().zone()).contains(ZoneId.of("UTC"));
  }

  static final class Wrong {
    @Handles("a")
    void twoPayloads(String first, String second) {}

    @Handles("sum")
    int wrongPayload(List<String> words) {
      return 0;
    }

    @Handles("fail")
    String wrongResult() {
      return "";
    }

    @Handles("b")
    void generic(List<String> words) {}

    @Scheduled(every = "PT1S")
    void unnamed() {}

    @Handles("c")
    @Scheduled
    void noTimes() {}

    @Handles("d")
    @Scheduled(every = "5m")
    void badPeriod() {}

    @Handles("e")
    @Scheduled(cron = "@daily", zone = "Mars")
    void badZone() {}

    @Handles("f")
    @Scheduled(cron = "61 * * * *")
    void badCron() {}

    @Handles("g")
    @Scheduled(every = "PT1S")
    void needsPayload(String text) {}
  }

  @Test
  void everyWrongMethodIsReportedAtOnce() {
    CreationException refusal =
        refusal(
            tasks(
                m -> {
                  m.bindMethods(Wrong.class, SUM, FAIL, Task.of("unhandled"));
                  m.bindMethods(Object.class);
                }));
    assertThat(refusal.getErrorMessages()).hasSize(12);
    assertThat(refusal)
        .hasMessageContainingAll(
            "twoPayloads cannot be bound. It may take",
            "wrongPayload cannot be bound. It takes",
            "wrongResult cannot be bound. It returns",
            "generic cannot be bound. It has a generic type",
            "needs @Handles as well",
            "needs one of cron and every",
            "\"5m\" is no period",
            "\"Mars\" is no time zone",
            "badCron cannot be bound",
            "can give no payload",
            "no method with @Handles(\"unhandled\")",
            "Object has no method");
  }
}
