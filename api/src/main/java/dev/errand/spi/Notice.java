package dev.errand.spi;

import dev.errand.RunState;

/**
 * Reports a change that the store made by itself rather than through a settlement, such as an
 * expiry or the recovery of a lost worker's run. The engine turns it into an event for listeners.
 *
 * @param id the id of the run
 * @param task the name of its task
 * @param queue the name of its queue
 * @param state the run's new state. If this is not an ended state, the run lost its worker and
 *     continues.
 * @param reason the run's {@link StoredRun#reason}
 */
public record Notice(String id, String task, String queue, RunState state, String reason) {}
