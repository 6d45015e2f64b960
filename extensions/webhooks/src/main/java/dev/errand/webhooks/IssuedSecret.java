package dev.errand.webhooks;

import java.util.Optional;

/**
 * A subscription with the secret that it has just been given. No other method returns a secret, so
 * pass it to the receiver now.
 *
 * @param subscription the subscription
 * @param secret what the receiver verifies signatures with
 */
public record IssuedSecret(WebhookSubscription subscription, String secret) {
  /**
   * A warning for whoever chose the secret, if its key has fewer than the 24 bytes that Standard
   * Webhooks asks for. Errand has also logged the warning, which does not quote the secret.
   */
  public Optional<String> warning() {
    return new Signer(subscription.endpoint().signing(), secret).warning();
  }

  /** Leaves out the secret. */
  @Override
  public String toString() {
    return "IssuedSecret[" + subscription.id() + "]";
  }
}
