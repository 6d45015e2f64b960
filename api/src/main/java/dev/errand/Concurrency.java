package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Bounds how many attempts execute at once. Immutable.
 *
 * @param <P> the payload
 */
public final class Concurrency<P> implements Limit<P> {
  private final int max;
  private final @Nullable String scope;
  private final boolean ordered;
  private final boolean exclusive;
  private final @Nullable Function<? super P, ?> splitter;

  private Concurrency(
      int max,
      @Nullable String scope,
      boolean ordered,
      boolean exclusive,
      @Nullable Function<? super P, ?> splitter) {
    this.max = max;
    this.scope = scope;
    this.ordered = ordered;
    this.exclusive = exclusive;
    this.splitter = splitter;
  }

  /** At most this many attempts of the task at once. */
  public static Concurrency<Object> max(int attempts) {
    return new Concurrency<>(Checks.atLeastOne("concurrency", attempts), null, false, false, null);
  }

  /**
   * Waits for every attempt {@linkplain #in in the scope}, and then runs alone. Runs of the scope
   * that become due later wait behind it, whatever their priority.
   */
  public static Limit<Object> exclusive(String scope) {
    return new Concurrency<>(1, Checks.name("scope", scope), false, true, null);
  }

  /** Counts the attempts of every task that names this scope. */
  public Concurrency<P> in(String name) {
    return new Concurrency<>(max, Checks.name("scope", name), ordered, exclusive, splitter);
  }

  /**
   * Lets due runs through in the order submitted, whatever their priority. A run keeps its place
   * through its retries, until it ends. A task may have one ordered limit.
   */
  public Concurrency<P> ordered() {
    return new Concurrency<>(max, scope, true, exclusive, splitter);
  }

  /** Counts apart for each value that the function gives. */
  public <T> Concurrency<T> per(Function<? super T, ?> value) {
    return new Concurrency<>(max, scope, ordered, exclusive, requireNonNull(value, "value"));
  }

  /** The number given to {@link #max}. */
  public int atOnce() {
    return max;
  }

  /** The scope, unless the limit is the task's own. */
  public Optional<String> scope() {
    return Optional.ofNullable(scope);
  }

  /** Whether {@link #ordered} was called. */
  public boolean isOrdered() {
    return ordered;
  }

  /** Whether this came from {@link #exclusive}. */
  public boolean isExclusive() {
    return exclusive;
  }

  @Override
  public Optional<Function<? super P, ?>> splitter() {
    return Optional.ofNullable(splitter);
  }
}
