package dev.errand;

/** The state of a run. The last three are ended states. */
public enum RunState {
  /** Due later, which includes the time between attempts. */
  SCHEDULED,
  /**
   * Due, but waiting for a limit, a dependency or its key; or a workflow that waits for its steps.
   */
  WAITING,
  /** Ready for a worker. */
  QUEUED,
  /** Claimed by a worker. */
  RUNNING,
  /** Ended with a result. */
  SUCCEEDED,
  /** Ended as a dead letter. */
  FAILED,
  /** Ended without a result. */
  CANCELLED;

  /** Returns whether this is {@link #SUCCEEDED}, {@link #FAILED} or {@link #CANCELLED}. */
  public boolean isEnded() {
    return this == SUCCEEDED || this == FAILED || this == CANCELLED;
  }
}
