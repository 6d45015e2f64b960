package dev.errand.spi;

/**
 * A kind of {@linkplain HintListener hint}. Each constant says what the subjects of its hints are.
 */
public enum Topic {
  /**
   * The names of queues in which an idle worker may now find a run, or an earlier time to ask
   * again.
   */
  WORK,
  /** Ids of cancelled runs whose attempt is still executing. */
  STOP,
  /** Ids of runs that have ended. */
  ENDED,
  /** Ids of runs whose state or progress has changed, endings included. */
  CHANGED,
  /** Documents that have changed, each as its collection, a slash and its name. */
  DOCUMENT
}
