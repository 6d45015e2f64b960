package dev.errand;

/** Why a run was cancelled. Later releases may add reasons. */
public enum CancelReason {
  /**
   * The run was cancelled on request, its queue was cleared, or it is a step whose workflow no
   * longer needs it.
   */
  REQUESTED,
  /** A later call replaced the run. */
  REPLACED,
  /** The run did not start within its {@linkplain Call#expiresAfter expiry period}. */
  EXPIRED,
  /** A limit or an admission rule dropped the run. */
  DROPPED,
  /** The call matched a strike when it was submitted. */
  STRUCK,
  /** A run that this one depends on, directly or indirectly, failed or was cancelled. */
  DEPENDENCY
}
