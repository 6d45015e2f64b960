package dev.errand.chaos.check;

/**
 * A broken promise.
 *
 * @param type which one
 * @param detail the runs and executions to look for in the journals
 */
public record Violation(Type type, String detail) {
  @Override
  public String toString() {
    return type + ": " + detail;
  }

  /** The ways to break a promise. */
  public enum Type {
    /** An accepted run is gone, or on a transport alone, never ended. */
    LOST,
    /** An accepted run never ended. */
    STUCK,
    /** A run ended twice, or two readers saw different endings. */
    TWO_OUTCOMES,
    /** An outcome does not follow from what the handlers did. */
    WRONG_OUTCOME,
    /** A handler executed a run that no submit accounts for. */
    UNASKED,
    /** An attempt started before its delay, or its retry's, had passed. */
    EARLY,
    /** A run started without the recorded results of its dependencies. */
    BEFORE_DEPENDENCY,
    /** An attempt was used although no handler had failed, or there was one too many. */
    ATTEMPT_MISCOUNTED,
    /** Two attempts with one key held their leases at once. */
    KEY_OVERLAP,
    OVER_CONCURRENCY,
    OVER_RATE,
    OUT_OF_ORDER,
    /** The share of dead letters is not what the retry policy predicts. */
    RETRY_SHARE,
    LEAK
  }
}
