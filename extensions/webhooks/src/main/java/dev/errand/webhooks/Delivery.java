package dev.errand.webhooks;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.errand.Logged;

/**
 * The payload of a delivery's run. It holds no URL and no secret: each attempt reads those. Its
 * fields have fixed names, which the naming strategy of an application's mapper leaves alone.
 *
 * @param body exactly what is signed and sent
 */
record Delivery(
    @JsonProperty("subscription") @Logged String subscription,
    @JsonProperty("event") @Logged String event,
    @JsonProperty("type") String type,
    @JsonProperty("body") String body) {
  /** The prefix of the run keys of a subscription's deliveries. */
  static String keyPrefix(String subscription) {
    return subscription + '/';
  }
}
