package dev.errand.webhooks;

/** How a delivery is signed. During a rotation, a header holds one signature for each secret. */
public enum Signing {
  /**
   * Standard Webhooks: {@code webhook-id}, {@code webhook-timestamp} and {@code webhook-signature}.
   * The signature covers all three, and its key is the secret's base64, decoded.
   */
  STANDARD,

  /**
   * {@code X-Webhook-Signature: sha256=<hex>}, with {@code X-Webhook-Event-Type}, {@code
   * X-Webhook-Event-ID} and {@code X-Webhook-Timestamp}. The signature is an HMAC of the body
   * alone, and its key is the whole secret in UTF-8.
   */
  SHA256,

  /** As {@link #SHA256}, with {@code sha512=<hex>}. */
  SHA512
}
