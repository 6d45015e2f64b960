package dev.errand.testkit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.errand.Disposition;
import dev.errand.Occurrence;
import dev.errand.Progress;
import dev.errand.Task;
import java.lang.reflect.Proxy;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class TestContextTest {
  private static final Task<String, Void> SEND = Task.of("send", String.class).withQueue("mail");

  private final TestContext context = TestContext.of(SEND);

  @Test
  void tellsTheHandlerWhatTheTestSet() {
    context.withKey("k").withAttempt(3).withHeader("a", "b").withDueAt(Instant.EPOCH).cancel();

    assertThat(context.task()).isEqualTo("send");
    assertThat(context.queue()).isEqualTo("mail");
    assertThat(context.key()).contains("k");
    assertThat(context.attempt()).isEqualTo(3);
    assertThat(context.headers()).isEqualTo(Map.of("a", "b"));
    assertThat(context.dueAt()).isEqualTo(Instant.EPOCH);
    assertThat(context.isCancelled()).isTrue();
  }

  @Test
  void startsAsAPlainFirstAttempt() {
    assertThat(context.runId()).hasSize(26);
    assertThat(context.attempt()).isEqualTo(1);
    assertThat(context.dueAt()).isEqualTo("2030-01-01T00:00:00Z");
    assertThat(context.key()).isEmpty();
    assertThat(context.occurrence()).isEmpty();
    assertThat(context.isCancelled()).isFalse();
    assertThatIllegalArgumentException().isThrownBy(() -> context.withAttempt(0));
  }

  @Test
  void givesTheResultsOfEachTaskInOrder() {
    Task<Void, String> text = Task.of("text", Void.class, String.class);
    Task<Void, Integer> count = Task.of("count", Void.class, Integer.class);

    context.withResult(text, "b").withResult(count, 1).withResult(text, "a").withResult(SEND, null);

    assertThat(context.resultsOf(text)).containsExactly("b", "a");
    assertThat(context.resultOf(count)).isEqualTo(1);
    assertThat(context.resultsOf(SEND)).hasSize(1).containsOnlyNulls();
    assertThat(context.resultsOf(Task.of("other"))).isEmpty();
  }

  @Test
  void givesTheOccurrenceThatTheTestSet() {
    Occurrence occurrence =
        (Occurrence)
            Proxy.newProxyInstance(
                Occurrence.class.getClassLoader(),
                new Class<?>[] {Occurrence.class},
                (proxy, method, arguments) -> "nightly");

    assertThat(context.withOccurrence(occurrence).occurrence().map(Occurrence::schedule))
        .contains("nightly");
  }

  @Test
  void recordsProgressAndExtensions() {
    context.progress(1, 2, "half");
    context.progress(2, 2, "");
    context.extendTimeout(Duration.ofSeconds(1));
    context.extendTimeout(Duration.ofSeconds(2));

    assertThat(context.reported())
        .containsExactly(new Progress(1, 2, "half"), new Progress(2, 2, ""));
    assertThat(context.timeoutExtension()).hasSeconds(3);
  }

  @Test
  void submitsAreCheckedAndAnsweredAsUsual() {
    context.submitAll(List.of(SEND.call("a").key("k"), Task.of("other").call()));

    assertThat(context.submit(SEND.call("b").key("k")).disposition())
        .isEqualTo(Disposition.DUPLICATE);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> context.submit(SEND.call("c").replacing()));
    assertThat(context.submitted(SEND)).containsExactly("a", "b");
    assertThat(context.submitted(Task.of("other"))).hasSize(1);
    assertThatThrownBy(() -> context.submitted(Task.of("send", Long.class)))
        .isInstanceOf(AssertionError.class);
  }
}
