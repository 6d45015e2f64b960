package dev.errand.spi;

/** The result of a request to cancel, replay or purge one run. */
public enum Change {
  /** The run was changed. */
  DONE,
  /** The run's state does not allow the change. */
  WRONG_STATE,
  /** The run cannot be replayed, because another run holds its key. */
  KEY_TAKEN,
  /** The store does not have the run. */
  GONE
}
