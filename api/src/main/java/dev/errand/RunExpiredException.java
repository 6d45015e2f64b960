package dev.errand;

import dev.errand.internal.Text;

/**
 * Thrown when the backend does not have a run: it is past its retention, it was purged, or the
 * transaction that submits it has not committed.
 */
public final class RunExpiredException extends ErrandException {
  private static final long serialVersionUID = 1L;

  /** Creates an exception for the run with this id. */
  public RunExpiredException(String runId) {
    this(runId, "its retention has passed, or it was purged");
  }

  /** Creates an exception that says why the run with this id may be missing. */
  public RunExpiredException(String runId, String why) {
    super("Run " + Text.escape(runId) + " is not stored: " + why + ".");
  }
}
