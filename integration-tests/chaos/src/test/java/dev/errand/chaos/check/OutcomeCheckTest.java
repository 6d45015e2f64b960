package dev.errand.chaos.check;

import static dev.errand.chaos.check.Script.job;
import static dev.errand.chaos.check.Script.nanos;
import static dev.errand.chaos.check.Script.run;
import static dev.errand.chaos.check.Violation.Type.LEAK;
import static dev.errand.chaos.check.Violation.Type.LOST;
import static dev.errand.chaos.check.Violation.Type.RETRY_SHARE;
import static dev.errand.chaos.check.Violation.Type.STUCK;
import static dev.errand.chaos.check.Violation.Type.TWO_OUTCOMES;
import static dev.errand.chaos.check.Violation.Type.UNASKED;
import static dev.errand.chaos.check.Violation.Type.WRONG_OUTCOME;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.Disposition;
import dev.errand.RunState;
import dev.errand.chaos.history.Entry.Announced;
import dev.errand.chaos.history.Entry.Injected;
import dev.errand.chaos.history.Entry.Leftover;
import dev.errand.chaos.history.Entry.Observed;
import dev.errand.chaos.history.Job;
import dev.errand.chaos.history.Kind;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class OutcomeCheckTest {
  private final Job plain = job(1, Kind.PLAIN);
  private final Script script = new Script().accept(plain);

  @Test
  void aRepeatedAttemptWithOneRecordedResultIsSound() {
    script.execute("w/1", plain, 1, 2).succeed("x/1", plain, 3000, 3001);
    script.add(new Announced(nanos(3002), run(plain), RunState.SUCCEEDED, ""));

    assertThat(script.violations()).isEmpty();
  }

  @Test
  void aRunThatTheAuditCannotFindIsLostAlthoughAWaitSawItEnd() {
    script.execute("w/1", plain, 1, 2);
    script.add(new Observed(run(plain), RunState.SUCCEEDED, "", "w/1", List.of(), false));

    assertThat(script.violations()).containsExactly(LOST);
  }

  @Test
  void aRunThatNeverEndsIsStuck() {
    assertThat(script.state(plain, RunState.WAITING, "").violations()).containsExactly(STUCK);
  }

  @Test
  void twoWorkersThatBothRecordedAResultAreTwoOutcomes() {
    script.execute("w/1", plain, 1, 2).succeed("x/1", plain, 3, 4);
    script.add(new Announced(nanos(2), run(plain), RunState.SUCCEEDED, ""));
    script.add(new Announced(nanos(4), run(plain), RunState.SUCCEEDED, ""));

    assertThat(script.violations()).containsExactly(TWO_OUTCOMES);
  }

  @Test
  void aResultThatChangesAfterAWaitSawItIsTwoOutcomes() {
    script.execute("w/1", plain, 1, 2).succeed("x/1", plain, 3, 4);
    script.add(new Observed(run(plain), RunState.SUCCEEDED, "", "w/1", List.of(), false));

    assertThat(script.violations()).containsExactly(TWO_OUTCOMES);
  }

  @Test
  void aRunThatSucceedsAfterItsCancelWasConfirmedHasTwoOutcomes() {
    script.add(new Announced(nanos(1), run(plain), RunState.CANCELLED, "REQUESTED"));

    assertThat(script.succeed("w/1", plain, 2, 3).violations()).containsExactly(TWO_OUTCOMES);
  }

  @Test
  void aStepWhoseSuccessorsGotDifferentResultsHasTwoOutcomes() {
    Job flow = job(2, Kind.WORKFLOW);
    Script steps = new Script().offer(0, flow);
    steps.execute("w/1", flow.step(1), 1, 2).execute("w/2", flow.step(1), 3, 4);
    steps.execute("w/3", flow.step(2, 1), 5, 6, "w/1").execute("w/4", flow.step(3, 1), 5, 6, "w/2");

    assertThat(steps.violations()).containsExactly(TWO_OUTCOMES);
  }

  @Test
  void theResultOfAnotherRunIsWrong() {
    Job other = job(2, Kind.PLAIN);
    script.accept(other).succeed("w/1", other, 1, 2).result(plain, "w/1");

    assertThat(script.violations()).containsExactly(WRONG_OUTCOME);
  }

  @ParameterizedTest
  @CsvSource({
    "SUCCEEDED,''",
    "FAILED,ATTEMPTS_EXHAUSTED",
    "FAILED,WORKERS_LOST",
    "FAILED,UNREADABLE_PAYLOAD",
    "CANCELLED,REQUESTED",
    "CANCELLED,REPLACED",
    "CANCELLED,DEPENDENCY",
    "CANCELLED,EXPIRED"
  })
  void anEndingThatNothingCausedIsWrong(RunState state, String reason) {
    script.fail("w/1", plain, 1, 1).state(plain, state, reason);

    assertThat(script.violations()).containsExactly(WRONG_OUTCOME);
  }

  @Test
  void losingFiveWorkersTakesFiveBlows() {
    script.state(plain, RunState.FAILED, "WORKERS_LOST").add(new Injected(1, 2, "lost-reply", 4));
    assertThat(script.violations()).containsExactly(WRONG_OUTCOME);

    assertThat(script.add(new Injected(3, 4, "kill", 1)).violations()).isEmpty();
  }

  @Test
  void theResultOfAPayloadThatWasReplacedIsWrong() {
    Job first = job(2, Kind.KEYED);
    Script keyed = new Script().accept(first);
    keyed.answer(1, job(3, Kind.REPLACING), run(first), Disposition.REPLACED);

    assertThat(keyed.succeed("w/1", first, 2, 3).violations()).containsExactly(WRONG_OUTCOME);
  }

  @Test
  void aSecondRunOfOneCallTakesASecondSubmit() {
    script.succeed("w/1", plain, 1, 2).start("w/2", "twin", plain, 1, 3);
    assertThat(script.violations()).containsExactly(UNASKED);

    assertThat(script.offer(0, plain).violations()).isEmpty();
  }

  @Test
  void aDuplicateMustNotExecute() {
    Job first = job(2, Kind.KEYED);
    Job duplicate = job(3, Kind.KEYED);
    Script keyed = new Script().accept(first).succeed("w/1", first, 1, 2);
    keyed.answer(1, duplicate, run(first), Disposition.DUPLICATE).execute("w/2", duplicate, 3, 4);

    assertThat(keyed.violations()).containsExactly(UNASKED);
  }

  @Test
  void whatIsLeftOnTheServerIsALeak() {
    script.succeed("w/1", plain, 1, 2).add(new Leftover("the key gates"));

    assertThat(script.violations()).containsExactly(LEAK);
  }

  @Test
  void aTransportAloneMaySucceedTwiceButNotNever() {
    script.start("w/1", run(plain), plain, 1, 1);
    assertThat(script.violations(false)).containsExactly(LOST);

    script.execute("x/1", plain, 2, 3).execute("y/1", plain, 2, 3);
    script.add(new Announced(nanos(3), run(plain), RunState.SUCCEEDED, ""));
    script.add(new Announced(nanos(3), run(plain), RunState.SUCCEEDED, ""));
    assertThat(script.violations(false)).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"0,false", "27,true", "90,false"})
  void deadLettersMustHaveThePredictedShare(int dead, boolean sound) {
    Script flaky = new Script();
    for (int number = 0; number < 1000; number++) {
      Job job = job(number, Kind.FLAKY);
      flaky.accept(job);
      if (number < dead) {
        flaky.exhaust(job);
      } else {
        flaky.succeed("w/" + number, job, 1, 2);
      }
    }

    assertThat(flaky.violations()).isEqualTo(sound ? List.of() : List.of(RETRY_SHARE));
  }
}
