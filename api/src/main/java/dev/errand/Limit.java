package dev.errand;

import java.util.Optional;
import java.util.function.Function;

/**
 * A rule that restricts when the runs of a task may start. Add one with {@link Task#withLimit}. A
 * limit holds across all workers. A run starts only when all of its limits allow it, and occupies
 * no thread while it waits.
 *
 * <p>Each kind of limit has a {@code per} method, which applies the limit separately to each value
 * taken from the payload:
 *
 * <pre>{@code
 * task.withLimit(Concurrency.max(2).per(Report::tenant))
 * }</pre>
 *
 * <p>The value must be a string, number, UUID or enum, or a list of these. Otherwise submitting the
 * call throws {@link IllegalArgumentException}. Call {@code per} last, so that Java infers the
 * payload's type.
 *
 * @param <P> the type of the payload
 */
public sealed interface Limit<P>
    permits Concurrency, RateLimit, Cooldown, Debounce, CircuitBreaker {
  /** Returns the function given to {@code per}, if any. */
  Optional<Function<? super P, ?>> splitter();
}
