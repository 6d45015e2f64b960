package dev.errand.workflow;

import dev.errand.RunState;

/**
 * The state of a workflow's step. Except for the first two, the constants mean what they do in
 * {@link RunState}.
 */
public enum StepState {
  /** The step's input has no value yet. */
  NOT_STARTED,
  /** The step is on a path that was not taken. */
  SKIPPED,
  /** Due later. */
  SCHEDULED,
  /** Waiting for a limit, or for its own steps. */
  WAITING,
  /** Ready for a worker. */
  QUEUED,
  /** Claimed by a worker; for a {@code forEach}, some of its runs have not ended. */
  RUNNING,
  /** Ended with a result. */
  SUCCEEDED,
  /**
   * The step's run has failed; for a {@code forEach}, one of its runs has failed or been cancelled.
   */
  FAILED,
  /** Ended without a result. */
  CANCELLED
}
