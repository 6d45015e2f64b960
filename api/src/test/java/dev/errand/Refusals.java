package dev.errand;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofNanos;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatNullPointerException;

import java.time.Duration;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;

/** Checks both sides of the bounds that many options share. */
public final class Refusals {
  private Refusals() {}

  public static void assertRefused(ThrowingCallable call, String... words) {
    assertThatIllegalArgumentException().isThrownBy(call).withMessageContainingAll(words);
  }

  public static void assertNullRefused(ThrowingCallable... calls) {
    for (ThrowingCallable call : calls) {
      assertThatNullPointerException().isThrownBy(call);
    }
  }

  /** The function sets a period, and reads it back. */
  public static void positive(UnaryOperator<Duration> option) {
    assertRefused(() -> option.apply(Duration.ZERO), "zero");
    period(option, ofNanos(1));
  }

  public static void notNegative(UnaryOperator<Duration> option) {
    period(option, Duration.ZERO);
  }

  public static void atLeastOne(IntFunction<Integer> option) {
    assertRefused(() -> option.apply(0), "is 0", "at least 1");
    assertThat(option.apply(1)).isEqualTo(1);
    assertThat(option.apply(Integer.MAX_VALUE)).isEqualTo(Integer.MAX_VALUE);
  }

  public static void name(UnaryOperator<String> option) {
    assertRefused(() -> option.apply(" "), "blank");
    assertRefused(() -> option.apply("n".repeat(101)), "101 characters");
    assertThat(option.apply("n".repeat(100))).isEqualTo("n".repeat(100));
  }

  public static void key(UnaryOperator<String> option) {
    assertRefused(() -> option.apply(""), "empty");
    assertRefused(() -> option.apply("é".repeat(512) + "k"), "1025 bytes");
    assertThat(option.apply("é".repeat(512))).isEqualTo("é".repeat(512));
  }

  private static void period(UnaryOperator<Duration> option, Duration least) {
    assertRefused(() -> option.apply(ofNanos(-1)), "negative");
    assertThat(option.apply(least)).isEqualTo(least);
    assertThat(option.apply(ofSeconds(Long.MAX_VALUE))).isEqualTo(ofDays(365_000));
  }
}
