package dev.errand;

import org.jspecify.annotations.Nullable;

/** Thrown by a handler to make the run a dead letter at once. */
public final class DoNotRetryException extends ErrandException {
  private static final long serialVersionUID = 1L;

  /** Creates an exception whose message says why another attempt cannot help. */
  public DoNotRetryException(String message) {
    super(message);
  }

  /** Creates an exception whose message says why another attempt cannot help, with a cause. */
  public DoNotRetryException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
