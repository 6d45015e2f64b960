package dev.errand;

import org.jspecify.annotations.Nullable;

/**
 * Thrown when the backend cannot be reached, or refuses a request. A write may have taken effect
 * even so.
 */
public class BackendException extends ErrandException {
  private static final long serialVersionUID = 1L;

  /** Creates an exception. The message must not contain a password. */
  public BackendException(String message) {
    super(message);
  }

  /**
   * Creates an exception with a cause. Neither the message nor the cause may contain a password.
   */
  public BackendException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
