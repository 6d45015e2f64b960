package dev.errand.chaos.node;

import dev.errand.BackendException;
import java.util.function.Supplier;

/** What an application does when the backend is away: it tries again. */
final class Outages {
  private static final long PAUSE_MILLIS = 100;

  private Outages() {}

  static <T> T outlast(Supplier<T> request) throws InterruptedException {
    while (true) {
      try {
        return request.get();
      } catch (BackendException e) {
        Thread.sleep(PAUSE_MILLIS);
      }
    }
  }
}
