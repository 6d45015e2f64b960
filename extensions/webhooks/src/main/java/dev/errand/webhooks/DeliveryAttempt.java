package dev.errand.webhooks;

import java.time.Duration;
import java.time.Instant;
import java.util.OptionalInt;

/**
 * One attempt to deliver an event, as the {@link DeliveryLog} records it. Only Errand implements
 * this.
 */
public interface DeliveryAttempt {
  /** The id of the subscription. */
  String subscriptionId();

  /** The id of the event. */
  String eventId();

  /** The type of the event. */
  String eventType();

  /** The id of the delivery's run, by which its dead letter is replayed. */
  String runId();

  /** The attempt, counted from 1, and from 1 again after a replay. */
  int attempt();

  /** When the attempt ended, by the worker's clock. */
  Instant endedAt();

  /** How long the attempt took. */
  Duration duration();

  /** The HTTP status, if a reply arrived. */
  OptionalInt status();

  /**
   * The first 200 bytes of the reply's body or, with no status, what went wrong. The endpoint chose
   * this text, so escape it before you show it.
   */
  String detail();

  /** Whether the status was 2xx. */
  default boolean succeeded() {
    return status().orElse(0) / 100 == 2;
  }
}
