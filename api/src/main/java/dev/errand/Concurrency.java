package dev.errand;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Checks;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A limit on how many attempts execute at once, across all workers. Immutable.
 *
 * @param <P> the type of the payload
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

  /**
   * Creates a limit of this many attempts of the task at once.
   *
   * @throws IllegalArgumentException if the number is below 1
   */
  public static Concurrency<Object> max(int attempts) {
    return new Concurrency<>(Checks.atLeastOne("concurrency", attempts), null, false, false, null);
  }

  /**
   * Creates a limit under which an attempt executes alone in a scope. The run waits for every
   * attempt {@linkplain #in in the scope} to finish. Runs of the scope that become due later wait
   * behind it, whatever their priority.
   */
  public static Limit<Object> exclusive(String scope) {
    return new Concurrency<>(1, Checks.name("scope", scope), false, true, null);
  }

  /**
   * Shares the limit with every task that names the same scope. By default only the task's own
   * attempts count.
   */
  public Concurrency<P> in(String name) {
    return new Concurrency<>(max, Checks.name("scope", name), ordered, exclusive, splitter);
  }

  /**
   * Makes due runs start in the order submitted, whatever their priority. A run keeps its place
   * through its retries, until it ends. A task may have only one ordered limit.
   */
  public Concurrency<P> ordered() {
    return new Concurrency<>(max, scope, true, exclusive, splitter);
  }

  /**
   * Applies the limit separately to each value that the function returns for a payload, such as a
   * tenant. {@link Limit} lists the allowed types.
   */
  public <T> Concurrency<T> per(Function<? super T, ?> value) {
    return new Concurrency<>(max, scope, ordered, exclusive, requireNonNull(value, "value"));
  }

  /** Returns the number given to {@link #max}, or 1 for an exclusive limit. */
  public int atOnce() {
    return max;
  }

  /** Returns the scope, or empty if the limit counts only its own task. */
  public Optional<String> scope() {
    return Optional.ofNullable(scope);
  }

  /** Returns whether {@link #ordered} was called. */
  public boolean isOrdered() {
    return ordered;
  }

  /** Returns whether this limit was created by {@link #exclusive}. */
  public boolean isExclusive() {
    return exclusive;
  }

  @Override
  public Optional<Function<? super P, ?>> splitter() {
    return Optional.ofNullable(splitter);
  }
}
