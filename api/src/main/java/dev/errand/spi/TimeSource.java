package dev.errand.spi;

import dev.errand.Subscription;
import java.time.Instant;
import java.time.InstantSource;

/**
 * A clock that a test can move, with timers that follow it. It replaces the backend's clock and the
 * engine's timers, so use it only in tests, and give the same instance to every client of a
 * namespace.
 */
public interface TimeSource extends InstantSource {
  /**
   * Runs the action once this clock has reached the time, which may already have passed. The action
   * is quick and does not block, so any thread may run it.
   *
   * @return a subscription whose closing cancels the timer
   */
  Subscription schedule(Instant time, Runnable action);
}
