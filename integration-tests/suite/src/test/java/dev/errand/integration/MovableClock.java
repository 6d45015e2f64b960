package dev.errand.integration;

import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;

/** Real time, which a test can push ahead. */
final class MovableClock implements InstantSource {
  private volatile Duration ahead = Duration.ZERO;

  synchronized void advance(Duration period) {
    ahead = ahead.plus(period);
  }

  @Override
  public Instant instant() {
    return Instant.now().plus(ahead);
  }
}
