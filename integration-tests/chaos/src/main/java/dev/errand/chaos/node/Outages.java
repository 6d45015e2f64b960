package dev.errand.chaos.node;

import dev.errand.BackendException;
import java.util.function.Supplier;

/** Retries a request until the backend answers, as an application would. */
final class Outages {
  private static final long PAUSE_MILLIS = 100;

  private Outages() {}

  static <T> T retry(Supplier<T> request) throws InterruptedException {
    while (true) {
      try {
        return request.get();
      } catch (BackendException e) {
        Thread.sleep(PAUSE_MILLIS);
      }
    }
  }
}
