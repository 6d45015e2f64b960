package dev.errand;

/** Thrown by {@link Run#await} when the run was cancelled. */
public final class RunCancelledException extends ErrandException {
  private static final long serialVersionUID = 1L;

  /** Why the run was cancelled. */
  private final CancelReason reason;

  /** Creates an exception for the run with this id. */
  public RunCancelledException(String runId, CancelReason reason, String message) {
    super("Run " + runId + " was cancelled (" + reason + "): " + message);
    this.reason = reason;
  }

  /** Returns why the run was cancelled. */
  public CancelReason reason() {
    return reason;
  }
}
