package dev.errand;

import org.jspecify.annotations.Nullable;

/** The backend could not be reached, or refused a request. A write may still have taken effect. */
public class BackendException extends ErrandException {
  private static final long serialVersionUID = 1L;

  /** Makes one with a message, which must hold no password. */
  public BackendException(String message) {
    super(message);
  }

  /** Makes one with a message and a cause, which must hold no password. */
  public BackendException(String message, @Nullable Throwable cause) {
    super(message, cause);
  }
}
