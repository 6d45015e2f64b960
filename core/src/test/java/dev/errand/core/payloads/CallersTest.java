package dev.errand.core.payloads;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import dev.errand.FailureReason;
import dev.errand.Outcome;
import dev.errand.Schedule;
import dev.errand.Task;
import dev.errand.core.payloads.SubtypesTest.Animal;
import dev.errand.core.payloads.SubtypesTest.Dog;
import dev.errand.workflow.Workflow;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Schedules and workflows write values too. */
class CallersTest {
  private static final Task<Animal, Void> FEED = Task.of("feed", Animal.class);

  @RegisterExtension final Courier courier = new Courier();

  @Test
  void scheduleIsRefusedWhenItIsPut() {
    Schedule daily = Schedule.every("daily", Duration.ofDays(1), FEED.call(new Dog()));

    assertThatIllegalArgumentException()
        .isThrownBy(() -> courier.errand().schedules().put(daily))
        .withMessageContaining("\"breed\"");
    assertThat(courier.errand().schedules().list()).isEmpty();
  }

  @Test
  void inputOfAStepFailsItsWorkflow() throws Exception {
    Outcome.Failed<?> failed =
        failure(
            Workflow.define(
                "care",
                String.class,
                Void.class,
                (flow, name) -> flow.run("feed", FEED, name.map(any -> new Dog()))));

    assertThat(failed.reason()).isEqualTo(FailureReason.NOT_RETRYABLE);
    assertThat(failed.failure().message()).contains("\"feed\"");
    assertThat(failed.failure().causes().get(0).message()).contains("\"breed\"");
  }

  @Test
  void resultOfAWorkflowFailsIt() throws Exception {
    Outcome.Failed<?> failed =
        failure(
            Workflow.define(
                "adopt", String.class, Animal.class, (flow, name) -> name.map(any -> new Dog())));

    assertThat(failed.reason()).isEqualTo(FailureReason.UNWRITABLE_RESULT);
    assertThat(failed.failure().message()).contains("\"breed\"");
  }

  private Outcome.Failed<?> failure(Workflow<String, ?> workflow) throws Exception {
    courier.errand().worker().handle(workflow).handle(FEED, (animal, context) -> null).start();
    return (Outcome.Failed<?>) courier.errand().submit(workflow.call("Rex")).outcome(Courier.LONG);
  }
}
