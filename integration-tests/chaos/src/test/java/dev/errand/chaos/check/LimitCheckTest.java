package dev.errand.chaos.check;

import static dev.errand.chaos.check.Script.job;
import static dev.errand.chaos.check.Script.nanos;
import static dev.errand.chaos.check.Violation.Type.KEY_OVERLAP;
import static dev.errand.chaos.check.Violation.Type.OUT_OF_ORDER;
import static dev.errand.chaos.check.Violation.Type.OVER_CONCURRENCY;
import static dev.errand.chaos.check.Violation.Type.OVER_RATE;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.chaos.history.Entry.Closing;
import dev.errand.chaos.history.Job;
import dev.errand.chaos.history.Kind;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LimitCheckTest {
  private final Job keyed = job(1, Kind.KEYED);
  private final Job replacing = job(2, Kind.REPLACING);

  @ParameterizedTest
  @CsvSource({"9,false", "11,true"})
  void attemptsWithOneKeyMustNotOverlap(long start, boolean sound) {
    Script script = new Script().accept(keyed, replacing).succeed("w/1", keyed, 1, 10);
    script.succeed("x/1", replacing, start, 20);

    assertThat(script.violations()).isEqualTo(sound ? List.of() : List.of(KEY_OVERLAP));
  }

  @Test
  void aRecordedAttemptHeldItsLeaseHoweverLongItTook() {
    Script script = new Script().accept(keyed, replacing).succeed("w/1", keyed, 1, 9000);

    assertThat(script.succeed("x/1", replacing, 8000, 8001).violations())
        .containsExactly(KEY_OVERLAP);
  }

  @ParameterizedTest
  @CsvSource({"1900,false", "2000,true"})
  void aFrozenWorkerHoldsItsKeyUntilItsLeaseEnds(long start, boolean sound) {
    Script script = new Script().accept(keyed).execute("w/1", keyed, 1, 5000);
    script.succeed("x/1", keyed, start, 2100);

    assertThat(script.violations()).isEqualTo(sound ? List.of() : List.of(KEY_OVERLAP));
  }

  @Test
  void aWorkerThatClosesGivesUpItsKeyAtOnce() {
    Script script = new Script().accept(keyed).execute("w/1", keyed, 1, 5000);
    script.add(new Closing(nanos(10), "w")).succeed("x/1", keyed, 20, 30);

    assertThat(script.violations()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"2,true", "3,false"})
  void aConcurrencyLimitMustHold(int atOnce, boolean sound) {
    Script script = new Script();
    for (int part = 0; part < atOnce; part++) {
      Job job = job(1, part, Kind.LIMITED);
      script.accept(job).succeed("w/" + part, job, part, 10);
    }

    assertThat(script.violations()).isEqualTo(sound ? List.of() : List.of(OVER_CONCURRENCY));
  }

  @ParameterizedTest
  @CsvSource({"1,false", "9,true"})
  void orderedRunsMustKeepTheirOrder(long startOfSecond, boolean sound) {
    Job first = job(1, 0, Kind.ORDERED);
    Job second = job(1, 1, Kind.ORDERED);
    Script script = new Script().accept(first, second).succeed("w/1", first, 5, 6);
    script.succeed("w/2", second, startOfSecond, startOfSecond + 1);

    assertThat(script.violations()).isEqualTo(sound ? List.of() : List.of(OUT_OF_ORDER));
  }

  @ParameterizedTest
  @CsvSource({"190,false", "200,true"})
  void noStartMayComeBeforeItsToken(long fourthStart, boolean sound) {
    long[] starts = {0, 0, 100, fourthStart};
    Script script = new Script();
    for (int part = 0; part < starts.length; part++) {
      Job job = job(1, part, Kind.RATED);
      script.accept(job).succeed("w/" + part, job, starts[part], 300);
    }

    assertThat(script.violations()).isEqualTo(sound ? List.of() : List.of(OVER_RATE));
  }
}
