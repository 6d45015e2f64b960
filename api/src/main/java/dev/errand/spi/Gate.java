package dev.errand.spi;

import dev.errand.Limit;

/**
 * One condition that a run must meet to start, such as a free slot or a token. The engine turns
 * each {@link Limit} into one or more gates. Unless its kind says otherwise, a gate is taken when
 * the run is claimed, and a run takes all such gates or none of them.
 *
 * <p>Runs whose gates have the same name share that gate's state. They also give the same kind,
 * except that {@link Kind#SHARED} and {@link Kind#EXCLUSIVE} are two ways to take one gate. A run
 * lists each name at most once.
 *
 * <p>For example, leaving out the names:
 *
 * <pre>{@code
 * Concurrency.max(3)                    SLOTS    count 3
 * RateLimit.of(10, minute).burst(20)    RATE     count 10, period 60000, bound 20
 * CircuitBreaker.of(5, minute)          BREAKER  count 5, period 60000
 * Cooldown.of(minute)                   DROP     count 1, period 60000, bound 1
 * Debounce.of(second).atMost(minute)    DEBOUNCE period 1000, bound 60000
 * }</pre>
 *
 * @param kind what the gate does
 * @param name identifies the gate in its namespace; any text
 * @param count a number whose meaning depends on the kind, or 0 if unused
 * @param period a period in milliseconds whose meaning depends on the kind, or 0 if unused
 * @param bound a second number whose meaning depends on the kind, or 0 if unused
 */
public record Gate(Kind kind, String name, int count, long period, long bound) {
  /** What a gate does. */
  public enum Kind {
    /** A semaphore: at most {@code count} attempts execute at once. */
    SLOTS,
    /**
     * A token bucket that holds {@code bound} tokens, and gains {@code count} in each {@code
     * period}. Each attempt takes one token, or waits for one.
     */
    RATE,
    /**
     * A circuit breaker. After {@code count} failed attempts in a row, it admits one attempt at a
     * time, no sooner than {@code period} after the last failure. A success closes it.
     */
    BREAKER,
    /**
     * An ordered semaphore. At most {@code count} runs have a turn at once. Due runs get their
     * turns in the order submitted, and each keeps its turn through retries until it ends.
     */
    TURN,
    /**
     * The read side of a read-write lock. Any number of attempts may hold it, but a run waits while
     * an {@link #EXCLUSIVE} run holds the gate, or was due earlier and is waiting for it.
     */
    SHARED,
    /** The write side of a read-write lock: the attempt is the only holder of the gate. */
    EXCLUSIVE,
    /**
     * A token bucket as for {@link #RATE}, but the token is taken when the call is submitted. A
     * call that finds none is dropped.
     */
    DROP,
    /**
     * Merges a burst of calls into one run. A call replaces the gate's run if that is not yet due.
     * The run is due {@code period} after the latest call but, unless {@code bound} is 0, no later
     * than {@code bound} milliseconds after the first.
     */
    DEBOUNCE
  }
}
