package dev.errand.servers;

import java.time.Duration;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;

/** Waits for a server to reach a state. */
public final class Patience {
  private static final Duration LIMIT = Duration.ofMinutes(2);

  private Patience() {}

  /**
   * Asks until the condition holds.
   *
   * @throws IllegalStateException after two minutes, or if the thread is interrupted
   */
  public static void until(String what, BooleanSupplier condition) {
    long began = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - began > LIMIT.toNanos() || Thread.currentThread().isInterrupted()) {
        throw new IllegalStateException("Gave up waiting until " + what + ".");
      }
      LockSupport.parkNanos(Duration.ofMillis(10).toNanos());
    }
  }
}
