package dev.errand;

import static dev.errand.Refusals.assertNullRefused;
import static dev.errand.Refusals.assertRefused;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class LimitTest {
  private static final Function<Object, ?> SPLIT = Object::toString;
  private static final Duration SECOND = ofSeconds(1);

  @Test
  void eachOptionOfConcurrencySetsItselfAlone() {
    assertThat(Concurrency.max(3))
        .returns(3, Concurrency::atOnce)
        .returns(false, Concurrency::isExclusive);
    Options.of(Concurrency.max(3))
        .option(limit -> limit.in("db"), "scope", null, "db")
        .option(Concurrency::ordered, "isOrdered", false, true)
        .option(limit -> limit.per(SPLIT), "splitter", null, SPLIT)
        .verify();
  }

  @Test
  void exclusiveIsOneAtATimeInItsScope() {
    assertThat((Concurrency<?>) Concurrency.exclusive("db"))
        .returns(1, Concurrency::atOnce)
        .returns(true, Concurrency::isExclusive)
        .returns(false, Concurrency::isOrdered)
        .returns(Optional.of("db"), Concurrency::scope);
  }

  @ParameterizedTest
  @EnumSource(names = {"QUEUE", "NAMESPACE"})
  void eachOptionOfARateSetsItselfAlone(RateLimit.Sharing sharing) {
    UnaryOperator<RateLimit<Object>> share =
        sharing == RateLimit.Sharing.QUEUE ? RateLimit::acrossQueue : RateLimit::acrossNamespace;

    Options.of(RateLimit.of(2, SECOND))
        .option(limit -> limit.burst(50), "burst", 2, 50)
        .option(share, "sharing", RateLimit.Sharing.TASK, sharing)
        .option(RateLimit::dropping, "isDropping", false, true)
        .option(limit -> limit.per(SPLIT), "splitter", null, SPLIT)
        .verify();
  }

  @Test
  void eachOptionOfTheOtherLimitsSetsItselfAlone() {
    Options.of(Debounce.of(SECOND))
        .option(limit -> limit.atMost(ofSeconds(5)), "longestWait", null, ofSeconds(5))
        .option(limit -> limit.per(SPLIT), "splitter", null, SPLIT)
        .verify();
    Options.of(Cooldown.of(SECOND))
        .option(limit -> limit.per(SPLIT), "splitter", null, SPLIT)
        .verify();
    Options.of(CircuitBreaker.of(3, SECOND))
        .option(limit -> limit.per(SPLIT), "splitter", null, SPLIT)
        .verify();
  }

  @Test
  void longestWaitIsAtLeastTheQuietPeriod() {
    assertThat(Debounce.of(SECOND).atMost(SECOND).longestWait()).contains(SECOND);
    assertRefused(() -> Debounce.of(SECOND).atMost(SECOND.minusNanos(1)), "shorter than");
  }

  @Test
  void valuesAreBounded() {
    Refusals.atLeastOne(count -> Concurrency.max(count).atOnce());
    Refusals.atLeastOne(count -> RateLimit.of(count, SECOND).permits());
    Refusals.atLeastOne(count -> RateLimit.of(5, SECOND).burst(count).burst());
    Refusals.atLeastOne(count -> CircuitBreaker.of(count, SECOND).failures());
    Refusals.positive(period -> RateLimit.of(1, period).period());
    Refusals.positive(period -> Debounce.of(period).quietPeriod());
    Refusals.positive(period -> Debounce.of(ofNanos(1)).atMost(period).longestWait().orElseThrow());
    Refusals.positive(period -> Cooldown.of(period).period());
    Refusals.positive(period -> CircuitBreaker.of(1, period).pause());
    Refusals.name(name -> Concurrency.max(1).in(name).scope().orElseThrow());
    Refusals.name(name -> ((Concurrency<?>) Concurrency.exclusive(name)).scope().orElseThrow());
    assertNullRefused(
        () -> Concurrency.max(1).per(null),
        () -> RateLimit.of(1, SECOND).per(null),
        () -> Debounce.of(SECOND).per(null),
        () -> Cooldown.of(SECOND).per(null),
        () -> CircuitBreaker.of(1, SECOND).per(null));
  }
}
