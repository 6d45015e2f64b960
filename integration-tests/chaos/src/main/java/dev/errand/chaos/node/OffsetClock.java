package dev.errand.chaos.node;

import dev.errand.Subscription;
import dev.errand.spi.TimeSource;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;

/** The time some while from now, so that retention passes without a wait. */
record OffsetClock(Duration ahead) implements TimeSource {
  @Override
  public Instant instant() {
    return Instant.now().plus(ahead);
  }

  @Override
  public Subscription schedule(Instant time, Runnable action) {
    // One more, as the delay is cut to whole milliseconds.
    long millis = Duration.between(instant(), time).toMillis() + 1;
    Future<?> timer =
        CompletableFuture.runAsync(
            action, CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS));
    return () -> timer.cancel(false);
  }
}
