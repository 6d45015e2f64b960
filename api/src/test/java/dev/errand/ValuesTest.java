package dev.errand;

import static dev.errand.Refusals.assertNullRefused;
import static dev.errand.Refusals.assertRefused;
import static dev.errand.Stubs.stub;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The small records and enums, and the interfaces' default methods. */
class ValuesTest {
  @Test
  void priorityIsZeroToNine() {
    assertThat(
            List.of(
                Priority.of(0), Priority.LOW, Priority.NORMAL, Priority.HIGH, Priority.CRITICAL))
        .map(Priority::level)
        .containsExactly(0, 2, 5, 7, 9);
    assertRefused(() -> Priority.of(-1), "0 to 9");
    assertRefused(() -> Priority.of(10), "0 to 9");
  }

  @Test
  void progressIsNotNegativeAndItsMessageIsCut() {
    assertThat(new Progress(0, 0, "m".repeat(1000)).message()).hasSize(1000);
    assertThat(new Progress(0, 0, "m".repeat(1001)).message()).hasSize(1000);
    assertRefused(() -> new Progress(-1, 0, ""), "-1/0");
    assertRefused(() -> new Progress(0, -1, ""), "0/-1");
  }

  @Test
  void admissionKeepsItsDelayOrMessage() {
    assertThat(Admission.run()).isInstanceOf(Admission.Admitted.class);
    assertThat(Admission.drop("why")).isEqualTo(new Admission.Dropped("why"));
    Refusals.positive(delay -> ((Admission.Postponed) Admission.postpone(delay)).delay());
    assertNullRefused(() -> Admission.drop(null));
  }

  @Test
  void threeStatesAreEndings() {
    assertThat(RunState.values())
        .filteredOn(RunState::isEnded)
        .containsExactly(RunState.SUCCEEDED, RunState.FAILED, RunState.CANCELLED);
  }

  @Test
  void builtInPayloadsAreChecked() {
    assertThat(new BuiltInTasks.Sleep(0).seconds()).isZero();
    for (double seconds : new double[] {-0.001, Double.NaN, Double.POSITIVE_INFINITY}) {
      assertRefused(() -> new BuiltInTasks.Sleep(seconds), "finite, and at least 0");
    }
    assertNullRefused(() -> new BuiltInTasks.Message(null));
    assertThat(BuiltInTasks.FAIL.retry()).isEqualTo(Retry.none());
  }

  @ParameterizedTest
  @EnumSource
  void onlyAReadyWorkerIsHealthy(Worker.Health health) {
    assertThat(stub(Worker.class, Map.of("health", health)).isHealthy())
        .isEqualTo(health == Worker.Health.READY);
  }

  @Test
  void resultOfNeedsExactlyOneDependency() {
    Task<Void, String> task = Task.of("t", Void.class, String.class);
    Function<List<String>, String> resultOf =
        all -> stub(TaskContext.class, Map.of("resultsOf", all)).resultOf(task);

    assertThat(resultOf.apply(List.of("a"))).isEqualTo("a");
    assertThatIllegalStateException()
        .isThrownBy(() -> resultOf.apply(List.of()))
        .withMessageContaining("0 runs of the task \"t\"");
    assertThatIllegalStateException().isThrownBy(() -> resultOf.apply(List.of("a", "b")));
    assertThat(stub(TaskContext.class, Map.of()).occurrence()).isEmpty();
  }

  @Test
  void handlerWithNoResultDoesItsWork() throws Exception {
    List<String> done = new ArrayList<>();

    TaskHandler.<String>of((payload, context) -> done.add(payload)).handle("x", null);

    assertThat(done).containsExactly("x");
  }
}
