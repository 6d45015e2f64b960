package dev.errand;

import org.jspecify.annotations.Nullable;

/** The base class of Errand's own exceptions, all of which are unchecked. */
public class ErrandException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  /** Creates an exception with a message. */
  public ErrandException(String message) {
    super(message);
  }

  /** Creates an exception with a message and a cause. */
  public ErrandException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
