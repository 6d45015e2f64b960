package dev.errand.webhooks;

import java.time.Instant;
import java.util.Optional;

/** A snapshot of a subscription. It holds no secret. Only Errand implements this. */
public interface WebhookSubscription {
  /** The subscription's id, which starts with {@code sub_}. */
  String id();

  /** Where its events go, and which ones. */
  Endpoint endpoint();

  /** When it was created. */
  Instant createdAt();

  /** Why it is disabled, if it is. */
  Optional<Disabled> disabled();

  /** After a rotation, when the last of the old secrets stops signing. */
  Optional<Instant> oldSecretValidUntil();

  /** Whether events are sent to it. */
  default boolean isEnabled() {
    return disabled().isEmpty();
  }

  /** Why a subscription is disabled. */
  enum Disabled {
    /** {@link Subscriptions#disable} was called. */
    BY_REQUEST,
    /** Every attempt failed for too long. New events are kept for it as dead letters. */
    FAILING,
    /** The endpoint answered 410. */
    GONE
  }
}
