package dev.errand;

import dev.errand.internal.Text;

/** Thrown by {@link Run#await} when the run has failed, and is a dead letter. */
public final class RunFailedException extends ErrandException {
  private static final long serialVersionUID = 1L;

  /** Why the run failed. */
  private final FailureReason reason;

  /** The last error. */
  private final Failure failure;

  /** Creates an exception for the run with this id. */
  public RunFailedException(String runId, FailureReason reason, Failure failure) {
    super(
        "Run "
            + runId
            + " failed ("
            + reason
            + "): "
            + (failure.type().equals(reason.name()) ? Text.escape(failure.message()) : failure));
    this.reason = reason;
    this.failure = failure;
  }

  /** Returns why the run gets no further attempt. */
  public FailureReason reason() {
    return reason;
  }

  /** Returns the run's last error. */
  public Failure failure() {
    return failure;
  }
}
