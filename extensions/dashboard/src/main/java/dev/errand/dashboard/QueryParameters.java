package dev.errand.dashboard;

import dev.errand.RunState;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.Arrays;
import java.util.Optional;

/** Declares and parses the query parameters that several routes share. */
final class QueryParameters {
  private QueryParameters() {}

  static Route paged(Route route) {
    return route
        .query("limit", "The most items on the page, from 1 to 200. The default is 50.")
        .query("cursor", "The next of the page before.");
  }

  static int limit(Request request) {
    return number(request, "limit", 50, 200);
  }

  static int number(Request request, String name, int defaultValue, int max) {
    String text = request.query(name).orElse("" + defaultValue);
    if (!text.matches("\\d{1,9}")) {
      throw new IllegalArgumentException(
          "The %s %s is not a number from 1 to %s.".formatted(name, Text.quote(text), max));
    }
    return Checks.between(name, Integer.parseInt(text), 1, max);
  }

  static Optional<RunState> state(Request request) {
    return request.query("state").map(QueryParameters::state);
  }

  static Optional<Instant> time(Request request, String name) {
    try {
      return request.query(name).map(Instant::parse);
    } catch (DateTimeParseException e) {
      throw new IllegalArgumentException(
          Text.quote(e.getParsedString()) + " is not a time such as 2027-03-13T09:00:00Z.", e);
    }
  }

  private static RunState state(String name) {
    return Arrays.stream(RunState.values())
        .filter(state -> state.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "The state %s is not one of %s."
                        .formatted(Text.quote(name), Arrays.toString(RunState.values()))));
  }
}
