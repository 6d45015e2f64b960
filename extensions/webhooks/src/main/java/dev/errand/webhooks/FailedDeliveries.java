package dev.errand.webhooks;

import dev.errand.BackendException;
import dev.errand.ErrandException;
import dev.errand.RunStatus;
import dev.errand.admin.DeadLetters;
import dev.errand.admin.Page;
import java.util.ArrayList;
import java.util.List;

/** Finds a subscription's deliveries among the dead letters. */
final class FailedDeliveries {
  private static final int SCAN_SIZE = 100;

  private FailedDeliveries() {}

  /** Returns how many were replayed. */
  static long replay(DeadLetters letters, String subscriptionId) {
    // Collect all ids first, or a delivery that fails again would be replayed twice.
    List<String> ids = new ArrayList<>();
    Page<RunStatus> page = letters.list(SCAN_SIZE);
    while (true) {
      page.items().stream()
          .filter(run -> run.task().equals(Webhooks.TASK))
          .filter(run -> run.key().orElse("").startsWith(Delivery.keyPrefix(subscriptionId)))
          .forEach(run -> ids.add(run.id()));
      if (page.next().isEmpty()) {
        return ids.stream().filter(id -> replayed(letters, id)).count();
      }
      page = letters.list(SCAN_SIZE, page.next().get());
    }
  }

  private static boolean replayed(DeadLetters letters, String id) {
    try {
      return letters.replay(id);
    } catch (BackendException e) {
      throw e;
    } catch (ErrandException keyIsHeld) {
      // The event was published again, and that run delivers it.
      return false;
    }
  }
}
