package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.time.Duration;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A limit that merges a burst of calls into one run. The run has the payload of the last call, and
 * is due once no call has come for a quiet period. Each call after the first is {@link
 * Disposition#REPLACED}, and its handle refers to the same run. Immutable.
 *
 * @param <P> the type of the payload
 */
public final class Debounce<P> implements Limit<P> {
  private final Duration quiet;
  private final @Nullable Duration longest;
  private final @Nullable Function<? super P, ?> splitter;

  private Debounce(
      Duration quiet, @Nullable Duration longest, @Nullable Function<? super P, ?> splitter) {
    this.quiet = quiet;
    this.longest = longest;
    this.splitter = splitter;
  }

  /**
   * Creates a debounce with this quiet period. A task may have only one debounce.
   *
   * @throws IllegalArgumentException if the period is not positive
   */
  public static Debounce<Object> of(Duration quiet) {
    return new Debounce<>(Checks.positive("quiet period", quiet), null, null);
  }

  /**
   * Makes the run due at most this long after the first call, even if calls keep coming. By default
   * there is no such bound.
   *
   * @throws IllegalArgumentException if this is shorter than the quiet period
   */
  public Debounce<P> atMost(Duration longestWait) {
    Duration checked = Checks.positive("longest wait", longestWait);
    if (checked.compareTo(quiet) < 0) {
      throw new IllegalArgumentException(
          "The longest wait, " + checked + ", is shorter than the quiet period, " + quiet + ".");
    }
    return new Debounce<>(quiet, checked, splitter);
  }

  /**
   * Debounces separately for each value that the function returns for a payload, such as a
   * document's id. {@link Limit} lists the allowed types.
   */
  public <T> Debounce<T> per(Function<? super T, ?> value) {
    return new Debounce<>(quiet, longest, requireNonNull(value, "value"));
  }

  /** Returns the quiet period. */
  public Duration quietPeriod() {
    return quiet;
  }

  /** Returns the period given to {@link #atMost}, if any. */
  public Optional<Duration> longestWait() {
    return Optional.ofNullable(longest);
  }

  @Override
  public Optional<Function<? super P, ?>> splitter() {
    return Optional.ofNullable(splitter);
  }
}
