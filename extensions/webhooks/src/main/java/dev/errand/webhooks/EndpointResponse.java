package dev.errand.webhooks;

import java.time.Duration;
import java.time.Instant;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeParseException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * How an HTTP request to an endpoint ended.
 *
 * @param status 0 if there was no whole reply
 * @param text the start of the body or, with no status, what went wrong
 * @param refused whether the address guard stopped it
 */
record EndpointResponse(int status, String text, @Nullable String retryAfter, boolean refused) {
  static final int MAX_TEXT_LENGTH = 200;

  static EndpointResponse none(String problem) {
    return new EndpointResponse(0, problem, null, false);
  }

  boolean isSuccess() {
    return status / 100 == 2;
  }

  boolean isGone() {
    return status == 410;
  }

  /** What went wrong, in a sentence. It leaves out the body, which the endpoint chose. */
  String problem() {
    if (status == 0) {
      return text;
    }
    String redirect = status / 100 == 3 ? " Redirects are not followed: change the URL." : "";
    return "The endpoint answered " + status + "." + redirect;
  }

  /** What a {@code Retry-After} header asks for, as seconds or as a date. It can be negative. */
  Optional<Duration> retryAfterDelay(Instant now) {
    if (retryAfter == null) {
      return Optional.empty();
    }
    if (retryAfter.matches("[0-9]+")) {
      return Optional.of(
          Duration.ofSeconds(
              retryAfter.length() > 18 ? Long.MAX_VALUE : Long.parseLong(retryAfter)));
    }
    try {
      ZonedDateTime date = ZonedDateTime.parse(retryAfter, DateTimeFormatter.RFC_1123_DATE_TIME);
      return Optional.of(Duration.between(now, date.toInstant()));
    } catch (DateTimeParseException e) {
      return Optional.empty();
    }
  }
}
