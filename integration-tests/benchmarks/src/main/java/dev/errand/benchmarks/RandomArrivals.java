package dev.errand.benchmarks;

import java.time.Duration;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * Submits single runs at random moments, without waiting for any to start. That samples a polling
 * peer at every phase of its period, and many times within one.
 */
final class RandomArrivals {
  private static final Duration MEAN_GAP = Duration.ofMillis(20);
  private static final long SEED = 1;

  private RandomArrivals() {}

  /** Gives each run's time from just before its submit to its start, which the recorder notes. */
  static long[] pickups(int runs, Consumer<Payload> submit, StartRecorder recorder)
      throws InterruptedException, TimeoutException {
    long[] moments = new Random(SEED).longs(runs, 0, runs * MEAN_GAP.toNanos()).sorted().toArray();
    long[] submits = new long[runs];
    long start = System.nanoTime();
    for (int number = 0; number < runs; number++) {
      TimeUnit.NANOSECONDS.sleep(start + moments[number] - System.nanoTime());
      submits[number] = System.nanoTime();
      submit.accept(Payload.of(number));
    }
    recorder.await();
    return IntStream.range(0, runs).mapToLong(n -> recorder.startOf(n) - submits[n]).toArray();
  }
}
