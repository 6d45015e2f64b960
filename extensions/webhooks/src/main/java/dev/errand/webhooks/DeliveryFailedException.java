package dev.errand.webhooks;

/** An endpoint did not accept an event. The fault is remote, so there is no stack trace. */
final class DeliveryFailedException extends Exception {
  private static final long serialVersionUID = 1L;

  DeliveryFailedException(String message) {
    super(message, null, false, false);
  }
}
