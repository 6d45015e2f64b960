package dev.errand;

import static dev.errand.Refusals.assertNullRefused;
import static dev.errand.Refusals.assertRefused;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalStateException;
import static org.assertj.core.api.Assertions.tuple;

import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.OptionalInt;
import org.junit.jupiter.api.Test;

class ScheduleTest {
  private static final Call<Void> CALL = Task.of("t").call();
  private static final ZoneId TOKYO = ZoneId.of("Asia/Tokyo");

  @Test
  void eachKindHasOnlyItsOwnTimes() {
    assertThat(
            List.of(
                Schedule.cron("a", " 0  9 * *\t* ", TOKYO, CALL),
                Schedule.every("b", ofSeconds(1), CALL),
                Schedule.perpetual("c", ofSeconds(2), CALL)))
        .allMatch(schedule -> schedule.call() == CALL)
        .extracting(
            Schedule::toString,
            Schedule::kind,
            schedule -> schedule.expression().orElse(null),
            schedule -> schedule.zone().orElse(null),
            schedule -> schedule.interval().orElse(null))
        .containsExactly(
            tuple("Schedule[a, t]", Schedule.Kind.CRON, "0 9 * * *", TOKYO, null),
            tuple("Schedule[b, t]", Schedule.Kind.EVERY, null, null, ofSeconds(1)),
            tuple("Schedule[c, t]", Schedule.Kind.PERPETUAL, null, null, ofSeconds(2)));
  }

  @Test
  void eachOptionSetsItselfAlone() {
    for (Schedule plain :
        List.of(
            Schedule.cron("s", "@daily", TOKYO, CALL), Schedule.every("s", ofSeconds(1), CALL))) {
      Options.of(plain)
          .option(Schedule::allowingOverlap, "allowsOverlap", false, true)
          .option(Schedule::withoutCatchUp, "catchesUp", true, false)
          .verify();
      Options.of(plain)
          .option(Schedule::allowingOverlap, "allowsOverlap", false, true)
          .option(it -> it.catchingUp(7), "catchUpLimit", OptionalInt.empty(), OptionalInt.of(7))
          .verify();
    }
  }

  @Test
  void laterWayToCatchUpWinsAndItsLimitIsBounded() {
    Schedule plain = Schedule.every("s", ofSeconds(1), CALL);

    assertThat(plain.catchingUp(1).withoutCatchUp().catchUpLimit()).isEmpty();
    assertThat(plain.withoutCatchUp().catchingUp(1000).catchesUp()).isTrue();
    assertRefused(() -> plain.catchingUp(0), "1 to 1000");
    assertRefused(() -> plain.catchingUp(1001), "1 to 1000");
  }

  @Test
  void perpetualScheduleRefusesTheOptionsOfTimedOnes() {
    Schedule perpetual = Schedule.perpetual("s", Duration.ZERO, CALL);

    assertThatIllegalStateException()
        .isThrownBy(perpetual::allowingOverlap)
        .withMessageContaining("allowingOverlap()");
    assertThatIllegalStateException()
        .isThrownBy(perpetual::withoutCatchUp)
        .withMessageContaining("withoutCatchUp()");
    assertThatIllegalStateException().isThrownBy(() -> perpetual.catchingUp(1));
  }

  @Test
  void callMayNotChooseItsOwnTime() {
    for (Call<Void> timed :
        List.of(CALL.at(Instant.EPOCH), CALL.after(ofNanos(1)), CALL.dependsOn(Stubs.run("r")))) {
      assertRefused(() -> Schedule.every("s", ofSeconds(1), timed), "Leave its time to it");
    }
  }

  @Test
  void valuesAreBounded() {
    Refusals.name(name -> Schedule.every(name, ofSeconds(1), CALL).name());
    Refusals.positive(period -> Schedule.every("s", period, CALL).interval().orElseThrow());
    Refusals.notNegative(period -> Schedule.perpetual("s", period, CALL).interval().orElseThrow());
    assertNullRefused(
        () -> Schedule.cron("s", "@daily", null, CALL),
        () -> Schedule.cron("s", "@daily", TOKYO, null));
  }
}
