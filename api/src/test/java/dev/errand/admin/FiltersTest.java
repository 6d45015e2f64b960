package dev.errand.admin;

import static dev.errand.Refusals.assertNullRefused;
import static dev.errand.Refusals.assertRefused;
import static java.time.Duration.ofDays;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import dev.errand.Options;
import dev.errand.Refusals;
import dev.errand.RunState;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FiltersTest {
  private static final Instant TIME = Instant.parse("2030-01-01T00:00:00Z");
  private static final FieldCondition WIDE = FieldCondition.parse("width > 4000");

  @Test
  void eachConditionOfARunFilterSetsItselfAlone() {
    Options.of(RunFilter.all())
        .option(
            filter -> filter.inState(RunState.QUEUED, RunState.FAILED),
            "states",
            Set.of(RunState.values()),
            Set.of(RunState.QUEUED, RunState.FAILED))
        .option(filter -> filter.inQueue("q"), "queue", null, "q")
        .option(filter -> filter.ofTask("t"), "task", null, "t")
        .verify();
    assertThat(RunFilter.all().inState(RunState.QUEUED).inState(RunState.FAILED).states())
        .containsExactly(RunState.FAILED)
        .isUnmodifiable();
  }

  @ParameterizedTest
  @CsvSource({
    "QUEUED, q, t, true",
    "FAILED, q, t, false",
    "QUEUED, t, t, false",
    "QUEUED, q, q, false"
  })
  void runFilterNeedsEveryCondition(RunState state, String queue, String task, boolean matches) {
    RunFilter filter = RunFilter.all().inState(RunState.QUEUED).inQueue("q").ofTask("t");

    assertThat(filter.matches(state, queue, task)).isEqualTo(matches);
    assertThat(RunFilter.all().matches(state, queue, task)).isTrue();
  }

  @Test
  void runFiltersAreEqualOnlyInEveryPart() {
    RunFilter filter = RunFilter.all().inState(RunState.QUEUED).inQueue("q");

    assertThat(filter)
        .isEqualTo(filter.inQueue("q"))
        .hasSameHashCodeAs(filter.inQueue("q"))
        .doesNotHaveSameHashCodeAs(filter.inQueue("r"))
        .isNotIn(filter.inQueue("r"), filter.ofTask("t"), filter.inState(RunState.FAILED), "text")
        .hasToString("RunFilter[states=[QUEUED], queue=q, task=any]");
  }

  @Test
  void eachConditionOfAHistoryQuerySetsItselfAlone() {
    Options.of(HistoryQuery.all())
        .option(query -> query.ofTask("t"), "task", null, "t")
        .option(query -> query.withKey("k"), "key", null, "k")
        .option(query -> query.inState(RunState.FAILED), "state", null, RunState.FAILED)
        .option(query -> query.endedFrom(TIME), "endedFrom", null, TIME)
        .option(
            query -> query.endedBefore(TIME.plusSeconds(1)),
            "endedBefore",
            null,
            TIME.plusSeconds(1))
        .verify();
    assertRefused(() -> HistoryQuery.all().inState(RunState.RUNNING), "no runs that are RUNNING");
  }

  @Test
  void timesOfAQueryGoUpToAMillisecondThatCanBeStored() {
    List<UnaryOperator<Instant>> bounds =
        List.of(
            time -> HistoryQuery.all().endedFrom(time).endedFrom().orElseThrow(),
            time -> HistoryQuery.all().endedBefore(time).endedBefore().orElseThrow());
    for (UnaryOperator<Instant> bound : bounds) {
      assertThat(Stream.of(TIME.plusNanos(1), Instant.MIN, Instant.MAX).map(bound))
          .containsExactly(TIME.plusMillis(1), Instant.EPOCH, Instant.EPOCH.plus(ofDays(365_000)));
    }
  }

  @Test
  void strikeHasATaskOrAConditionOrBoth() {
    assertThat(List.of(Strike.of("t"), Strike.of("t", WIDE), Strike.ofAnyTask(WIDE)))
        .extracting(Strike::task, Strike::condition, Strike::toString)
        .containsExactly(
            tuple(Optional.of("t"), Optional.empty(), "t"),
            tuple(Optional.of("t"), Optional.of(WIDE), "t where width > 4000"),
            tuple(Optional.empty(), Optional.of(WIDE), "any task where width > 4000"));
    assertThat(Strike.of("t", WIDE))
        .isEqualTo(Strike.of("t", WIDE))
        .hasSameHashCodeAs(Strike.of("t", WIDE))
        .doesNotHaveSameHashCodeAs(Strike.of("u", WIDE))
        .isNotIn(Strike.of("t"), Strike.of("u", WIDE), "text");
    assertNullRefused(() -> Strike.of("t", null), () -> Strike.ofAnyTask(null));
  }

  @Test
  void namesAndKeysAreBounded() {
    Refusals.name(name -> RunFilter.all().inQueue(name).queue().orElseThrow());
    Refusals.name(name -> RunFilter.all().ofTask(name).task().orElseThrow());
    Refusals.name(name -> HistoryQuery.all().ofTask(name).task().orElseThrow());
    Refusals.name(name -> Strike.of(name).task().orElseThrow());
    Refusals.name(name -> Strike.of(name, WIDE).task().orElseThrow());
    Refusals.key(key -> HistoryQuery.all().withKey(key).key().orElseThrow());
  }
}
