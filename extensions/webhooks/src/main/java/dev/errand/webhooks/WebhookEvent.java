package dev.errand.webhooks;

import static java.util.Objects.requireNonNull;

import dev.errand.internal.Text;
import java.time.Instant;
import java.util.regex.Pattern;

/**
 * Something that happened, for {@link Webhooks#publish}. Immutable. A receiver gets {@code {"id":
 * ..., "type": ..., "timestamp": ..., "data": payload}}, where the timestamp is that of the
 * publish.
 */
public final class WebhookEvent {
  /** With no brace in an id, the signed {@code id.timestamp.body} can be read in one way only. */
  private static final Pattern ID = Pattern.compile("[A-Za-z0-9_.:/@+=~-]{1,200}");

  private final String id;
  private final String type;
  private final String payload;

  private WebhookEvent(String id, String type, String payload) {
    this.id = id;
    this.type = type;
    this.payload = payload;
  }

  /**
   * An event with a new random id, whose payload is written as JSON now. To write it with a mapper
   * of your own, use {@link #ofJson}.
   *
   * @param type 1 to 100 letters, digits and {@code _ . : / -}, such as {@code order.paid}
   */
  public static WebhookEvent of(String type, Object payload) {
    return ofJson(type, Json.write(requireNonNull(payload, "payload")));
  }

  /**
   * As {@link #of}, with a payload that is JSON text already. It is sent as it is.
   *
   * @throws IllegalArgumentException if that is not one JSON value
   */
  public static WebhookEvent ofJson(String type, String payload) {
    return new WebhookEvent(
        Ids.next("evt_"),
        EventTypes.checkType(type),
        Json.check(requireNonNull(payload, "payload")));
  }

  /**
   * Returns a copy with this id. A subscription gets one delivery for an id, however often the
   * event is published, so derive the id from what happened, as in {@code "paid-" + orderId}.
   *
   * @param newId 1 to 200 letters, digits and {@code _ . : / @ + = ~ -}
   */
  public WebhookEvent withId(String newId) {
    if (!ID.matcher(requireNonNull(newId, "id")).matches()) {
      throw new IllegalArgumentException(
          "The event id %s goes in a header. It must be 1 to 200 letters, digits and _ . : / @ + = ~ -."
              .formatted(Text.quote(newId)));
    }
    return new WebhookEvent(newId, type, payload);
  }

  /** The id, which is the same in every attempt and for every subscription. */
  public String id() {
    return id;
  }

  /** The event's type, such as {@code order.paid}. */
  public String type() {
    return type;
  }

  /** The payload as JSON text. */
  public String payload() {
    return payload;
  }

  @Override
  public String toString() {
    return "WebhookEvent[" + type + ", " + id + "]";
  }

  /** Neither an id nor a type holds a character that JSON escapes. */
  String body(Instant now) {
    return "{\"id\":\"%s\",\"type\":\"%s\",\"timestamp\":\"%s\",\"data\":%s}"
        .formatted(id, type, now, payload);
  }
}
