package dev.errand.core.internal.transport;

/**
 * Estimates how many runs a worker should prefetch: as many as it finishes in a tenth of a second.
 * Quick handlers get a window that hides the broker's latency, and slow ones keep no runs from
 * other workers.
 */
final class PrefetchEstimator {
  static final int MAX_WINDOW = 4000;

  private static final long PERIOD_NANOS = 100_000_000;
  private static final int FIRST_RUNS = 100;
  private static final long MAX_BYTES = 16 << 20;

  private long periodStart = System.nanoTime();
  private long runs;
  private long bytes;
  private double ahead;

  void finished(int size) {
    runs++;
    bytes += size;
  }

  /**
   * Notes that the worker holds no run, so that the first estimate leaves out the wait for the
   * first runs.
   */
  void idle() {
    if (runs == 0 && ahead == 0) {
      periodStart = System.nanoTime();
    }
  }

  /**
   * How many runs to prefetch. The estimate rises at once and falls slowly, so that bursts do not
   * keep changing the window.
   */
  int ahead() {
    long now = System.nanoTime();
    double periods = (double) (now - periodStart) / PERIOD_NANOS;
    // A new worker that proves quick need not wait out the period with its first, narrow window.
    if (periods >= 1 || (ahead == 0 && runs >= FIRST_RUNS)) {
      double fitting = runs * (double) MAX_BYTES / Math.max(1, bytes);
      ahead = Math.max(Math.min(runs / periods, fitting), ahead * Math.pow(0.9, periods));
      ahead = Math.min(ahead, runs > 0 ? Math.min(fitting, MAX_WINDOW) : MAX_WINDOW);
      periodStart = now;
      runs = 0;
      bytes = 0;
    }
    return (int) ahead;
  }
}
