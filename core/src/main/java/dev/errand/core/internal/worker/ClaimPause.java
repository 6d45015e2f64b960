package dev.errand.core.internal.worker;

import dev.errand.core.internal.attempt.Attempt;
import java.util.random.RandomGenerator;

/**
 * Lets other workers claim first the runs that this one handed back for them. Without it, the
 * worker that is busiest or closest to the backend would get such a run back every time.
 *
 * <p>Those runs fall due on a whole second. For a while after handing one back, a worker sends
 * nothing around each whole second. The pause has a random length, so that no worker is always
 * first when all of them pause. Only the worker's own thread uses this.
 */
final class ClaimPause {
  private static final long MILLIS = 1_000_000;
  private static final long PERIOD = Attempt.OTHERS_FIRST_MILLIS * MILLIS;

  /** How long before each whole second a pause begins. */
  private static final long LEAD = 10 * MILLIS;

  private static final long MAX_LENGTH = 110 * MILLIS;

  /** How long the worker keeps pausing: longer than the delay of any such run. */
  private static final long ACTIVE_NANOS = 15 * PERIOD;

  private final RandomGenerator random;
  private boolean active;
  private long activeUntil;

  /** When one of the pauses begins, by {@link System#nanoTime}. */
  private long phase;

  private long length;
  private long lengthChosenForSecond;

  ClaimPause(RandomGenerator random) {
    this.random = random;
  }

  /** Notes that a run was left to others, when the backend's clock had this time. */
  void runLeft(long backendMillis, long now) {
    active = true;
    activeUntil = now + ACTIVE_NANOS;
    phase = now - backendMillis % Attempt.OTHERS_FIRST_MILLIS * MILLIS - LEAD;
    lengthChosenForSecond = -1;
  }

  /** How many nanoseconds of a pause are left, or 0. */
  long remaining(long now) {
    active &= now - activeUntil < 0;
    if (!active) {
      return 0;
    }
    long second = (now - phase) / PERIOD;
    if (second != lengthChosenForSecond) {
      lengthChosenForSecond = second;
      length = random.nextLong(2 * LEAD, MAX_LENGTH);
    }
    return Math.max(0, length - (now - phase) % PERIOD);
  }
}
