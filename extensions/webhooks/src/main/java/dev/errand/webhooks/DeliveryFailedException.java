package dev.errand.webhooks;

/** An endpoint did not take an event. The fault is not in this code, so there is no stack. */
final class DeliveryFailedException extends Exception {
  private static final long serialVersionUID = 1L;

  DeliveryFailedException(String message) {
    super(message, null, false, false);
  }
}
