package dev.errand.benchmarks;

import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.stream.IntStream;

/** Which runs' handlers have started, how often, and when. */
final class StartRecorder {
  private final AtomicIntegerArray starts;
  private final AtomicLongArray times;
  private final CountDownLatch awaited;

  StartRecorder(int runs) {
    this(runs, runs);
  }

  /** For a worker that is stopped after the first {@code awaited} of the runs. */
  StartRecorder(int runs, int awaited) {
    this.starts = new AtomicIntegerArray(runs);
    this.times = new AtomicLongArray(runs);
    this.awaited = new CountDownLatch(awaited);
  }

  void record(int number) {
    if (starts.getAndIncrement(number) == 0) {
      times.set(number, System.nanoTime());
      awaited.countDown();
    }
  }

  void await() throws InterruptedException, TimeoutException {
    if (!awaited.await(Driver.TIMEOUT.toSeconds(), TimeUnit.SECONDS)) {
      throw new TimeoutException(awaited.getCount() + " runs did not start.");
    }
  }

  /** The numbers of the runs that have started, in order. */
  int[] started() {
    return IntStream.range(0, starts.length()).filter(number -> starts.get(number) > 0).toArray();
  }

  /** By {@link System#nanoTime}. */
  long startOf(int number) {
    return times.get(number);
  }

  long firstStart() {
    return IntStream.of(started()).mapToLong(times::get).min().orElseThrow();
  }

  /** Throws unless that many runs have started, each of them once. */
  void verify(int runs) {
    int[] started = started();
    if (started.length != runs) {
      throw new IllegalStateException(started.length + " of " + runs + " runs started.");
    }
    for (int number : started) {
      if (starts.get(number) != 1) {
        throw new IllegalStateException(
            "Run number " + number + " started " + starts.get(number) + " times.");
      }
    }
  }
}
