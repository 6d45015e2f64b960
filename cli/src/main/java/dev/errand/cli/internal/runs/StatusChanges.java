package dev.errand.cli.internal.runs;

import dev.errand.RunStatus;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A watched run's latest statuses. Each holds the payload, so a slow reader misses the oldest. */
public final class StatusChanges implements Consumer<RunStatus> {
  private final BlockingQueue<RunStatus> latest = new ArrayBlockingQueue<>(4);

  @Override
  public void accept(RunStatus status) {
    while (!latest.offer(status)) {
      latest.poll();
    }
  }

  /** The next, or null if none comes in time. */
  public @Nullable RunStatus poll(long time, TimeUnit unit) throws InterruptedException {
    return latest.poll(time, unit);
  }
}
