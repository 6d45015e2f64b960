package dev.errand.webhooks;

import java.time.Duration;
import java.time.Instant;
import java.util.OptionalInt;

/**
 * An attempt as the log stores it.
 *
 * @param at when it ended, in epoch milliseconds
 * @param status 0 if no reply arrived
 */
record LogEntry(
    long at,
    long millis,
    String event,
    String type,
    String run,
    int attempt,
    int status,
    String text) {
  boolean succeeded() {
    return status / 100 == 2;
  }

  LogEntry notBefore(long time) {
    return new LogEntry(Math.max(at, time), millis, event, type, run, attempt, status, text);
  }

  DeliveryAttempt view(String subscription) {
    return new View(
        subscription,
        event,
        type,
        run,
        attempt,
        Instant.ofEpochMilli(at),
        Duration.ofMillis(millis),
        status == 0 ? OptionalInt.empty() : OptionalInt.of(status),
        text);
  }

  private record View(
      String subscriptionId,
      String eventId,
      String eventType,
      String runId,
      int attempt,
      Instant endedAt,
      Duration duration,
      OptionalInt status,
      String detail)
      implements DeliveryAttempt {}
}
