package dev.errand.dashboard;

import dev.errand.internal.Checks;

/** Answers a request with RFC 9457 problem details. */
public final class ProblemException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** The HTTP status. */
  private final int status;

  /**
   * Creates an exception for a route's handler to throw.
   *
   * @param status an HTTP status from 400 to 599
   * @param detail the cause and the remedy, for the client to read
   */
  public ProblemException(int status, String detail) {
    super(detail);
    this.status = Checks.between("status", status, 400, 599);
  }

  /** The HTTP status. */
  public int status() {
    return status;
  }
}
