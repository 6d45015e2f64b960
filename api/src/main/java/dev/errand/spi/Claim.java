package dev.errand.spi;

import org.jspecify.annotations.Nullable;

/**
 * A run that a store has given to a worker for one attempt. The worker ends the claim with a {@link
 * Settlement}.
 *
 * @param id the id of the run
 * @param token the fencing token, which the worker presents to settle the run. It differs from the
 *     tokens of the session's earlier claims of this run, and is never {@link
 *     Settlement#ANY_TOKEN}.
 * @param task the name of its task
 * @param queue the name of its queue
 * @param key the run's key, or null
 * @param attempt the number of this attempt, counted from 1
 * @param dueAt when the run became due, in epoch milliseconds
 * @param alone whether the run is quarantined: it has lost two workers, so this worker must hold
 *     nothing else
 * @param needsGates whether the run was submitted with null {@link NewRun#gates}. If its task has
 *     limits, the worker answers with {@link Settlement.Limited}.
 * @param options the {@link NewRun#options}, as submitted
 * @param payload the {@link NewRun#payload}, as submitted
 */
public record Claim(
    String id,
    long token,
    String task,
    String queue,
    @Nullable String key,
    int attempt,
    long dueAt,
    boolean alone,
    boolean needsGates,
    byte[] options,
    byte[] payload) {}
