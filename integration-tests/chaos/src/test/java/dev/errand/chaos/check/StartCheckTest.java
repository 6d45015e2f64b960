package dev.errand.chaos.check;

import static dev.errand.chaos.check.Script.job;
import static dev.errand.chaos.check.Script.run;
import static dev.errand.chaos.check.Violation.Type.ATTEMPT_MISCOUNTED;
import static dev.errand.chaos.check.Violation.Type.BEFORE_DEPENDENCY;
import static dev.errand.chaos.check.Violation.Type.EARLY;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.RunState;
import dev.errand.chaos.history.Entry.Ending;
import dev.errand.chaos.history.Job;
import dev.errand.chaos.history.Kind;
import dev.errand.chaos.history.Policy;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StartCheckTest {
  private final Job flaky = job(1, Kind.FLAKY);
  private final Job root = job(2, 0, Kind.CHAINED);
  private final Job dependent = job(2, 1, Kind.CHAINED, 0);

  @ParameterizedTest
  @CsvSource({"97,false", "100,true"})
  void aDelayMustPass(long start, boolean sound) {
    Job delayed = job(1, Kind.DELAYED);
    Script script = new Script().accept(delayed).succeed("w/1", delayed, start, 200);

    assertThat(script.violations()).isEqualTo(sound ? List.of() : List.of(EARLY));
  }

  @ParameterizedTest
  @CsvSource({"207,false", "210,true"})
  void theDelayOfARetryMustPass(long start, boolean sound) {
    Script script = new Script().accept(flaky).fail("w/1", flaky, 1, 10);
    script.start("w/2", run(flaky), flaky, 2, start).end("w/2", 300, Ending.RESULT);

    assertThat(script.result(flaky, "w/2").violations())
        .isEqualTo(sound ? List.of() : List.of(EARLY));
  }

  @Test
  void aLostWorkerMustUseNoAttempt() {
    Script script = new Script().accept(flaky).start("w/1", run(flaky), flaky, 1, 10);
    script.start("x/1", run(flaky), flaky, 2, 3000).end("x/1", 3001, Ending.RESULT);

    assertThat(script.result(flaky, "x/1").violations()).containsExactly(ATTEMPT_MISCOUNTED);
  }

  @Test
  void noAttemptMayFollowTheLast() {
    Script script = new Script().accept(flaky).exhaust(flaky);
    assertThat(script.violations()).isEmpty();

    assertThat(script.fail("w/4", flaky, 4, 1000).violations()).containsExactly(ATTEMPT_MISCOUNTED);
  }

  @ParameterizedTest
  @CsvSource({"9,false", "11,true"})
  void aDependencyMustHaveReturned(long start, boolean sound) {
    Script script = new Script().accept(root, dependent).succeed("w/1", root, 1, 10);
    script.succeed("w/2", dependent, start, 20, "w/1");

    assertThat(script.violations()).isEqualTo(sound ? List.of() : List.of(BEFORE_DEPENDENCY));
  }

  @Test
  void theDependentOfADeadLetterMustNotStart() {
    Script script = new Script().accept(root, dependent).exhaust(root);
    script.state(dependent, RunState.CANCELLED, "DEPENDENCY");
    assertThat(script.violations()).isEmpty();

    assertThat(script.execute("w/2", dependent, 900, 901).violations())
        .containsExactly(BEFORE_DEPENDENCY);
  }

  @Test
  void aStepMustHaveAllOfItsInputs() {
    Job flow = job(3, Kind.WORKFLOW);
    Script script = new Script().accept(flow).execute("w/1", flow.step(2), 1, 2);
    script.execute("w/2", flow.step(Policy.LAST_STEP, 2, 3), 3, 4, "w/1").result(flow, "w/2");

    assertThat(script.violations()).containsExactly(BEFORE_DEPENDENCY);
  }
}
