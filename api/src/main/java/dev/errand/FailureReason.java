package dev.errand;

/** Why a run became a dead letter. Later releases may add reasons. */
public enum FailureReason {
  /** The run's last attempt threw an exception. */
  ATTEMPTS_EXHAUSTED,
  /** The run's last attempt exceeded its timeout, or a workflow exceeded its own. */
  TIMED_OUT,
  /**
   * The handler threw a {@link DoNotRetryException}, or an exception that the task does not retry.
   * For a workflow, a step's input could not be computed or stored.
   */
  NOT_RETRYABLE,
  /** The payload could not be read as the task's type. */
  UNREADABLE_PAYLOAD,
  /** The result exceeds the limits on size or nesting, or would lose data as JSON. */
  UNWRITABLE_RESULT,
  /** The run lost its worker 5 times, which suggests that its handler crashes the JVM. */
  WORKERS_LOST,
  /** For an hour, none of the workers on the run's queue handled its task. */
  UNKNOWN_TASK,
  /** The run matched a strike when a worker claimed it. */
  STRUCK,
  /** The run is a workflow, and a step with no fallback failed or was cancelled. */
  STEP_FAILED,
  /**
   * The run is a workflow, and its definition changed in a way that does not fit the steps already
   * started.
   */
  DEFINITION_CHANGED
}
