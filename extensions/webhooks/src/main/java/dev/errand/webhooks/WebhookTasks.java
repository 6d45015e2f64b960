package dev.errand.webhooks;

import dev.errand.Concurrency;
import dev.errand.Schedule;
import dev.errand.Task;
import java.time.Duration;

/** This module's tasks and its schedule. */
final class WebhookTasks {
  static final String PREFIX = "errand.webhooks.";
  static final Task<Void, Void> PRUNE = Task.of(PREFIX + "prune").withQueue(Webhooks.QUEUE);
  static final Schedule PRUNING = Schedule.every(PRUNE.name(), Duration.ofHours(1), PRUNE.call());

  private WebhookTasks() {}

  /**
   * The delivery task. It has no timeout: the handler enforces its own deadline, so that it can log
   * the attempt.
   */
  static Task<Delivery, Integer> deliver(WebhookSettings settings) {
    return Task.of(Webhooks.TASK, Delivery.class, Integer.class)
        .withQueue(Webhooks.QUEUE)
        .withRetry(settings.retry())
        .withLimit(Concurrency.max(settings.endpointConcurrency()).per(Delivery::subscription));
  }
}
