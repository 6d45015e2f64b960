package dev.errand.core.internal.worker;

import dev.errand.BackendException;
import dev.errand.Worker.Health;
import dev.errand.core.internal.engine.Engine;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** How a worker's requests to the backend are going, and how long to wait after one has failed. */
final class ConnectionHealth {
  private static final Logger LOG = LoggerFactory.getLogger(WorkerLoop.class);
  private static final long FIRST_RETRY_NANOS = 20_000_000;
  private static final long MAX_RETRY_NANOS = 500_000_000;

  /** With a heartbeat at least every 5 seconds, a silent backend shows within 8. */
  private static final long UNRESPONSIVE_MILLIS = 3000;

  /** Longer than a backend lets any request take. */
  private static final long STUCK_MILLIS = 60_000;

  private static final long BETWEEN_ITERATIONS = Long.MAX_VALUE;

  private final Engine engine;
  private final String workerId;
  private volatile Health afterLastIteration = Health.STARTING;
  private volatile long iterationBegan = BETWEEN_ITERATIONS;

  /** 0 unless the last iteration failed. Only the worker's own thread uses it. */
  private long retryNanos;

  ConnectionHealth(Engine engine, String workerId) {
    this.engine = engine;
    this.workerId = workerId;
  }

  /** STARTING, READY, DISCONNECTED or STUCK. Any thread may ask. */
  Health get() {
    long began = iterationBegan;
    long waited = began == BETWEEN_ITERATIONS ? 0 : engine.timers.ticks() - began;
    Health last = afterLastIteration;
    if (waited > STUCK_MILLIS) {
      return Health.STUCK;
    }
    return last == Health.READY && waited > UNRESPONSIVE_MILLIS ? Health.DISCONNECTED : last;
  }

  void iterationBegins() {
    iterationBegan = engine.timers.ticks();
  }

  void iterationEnds() {
    iterationBegan = BETWEEN_ITERATIONS;
  }

  void succeeded() {
    if (retryNanos > 0) {
      LOG.info("Worker {} has reached the backend again.", workerId);
      retryNanos = 0;
    }
    afterLastIteration = Health.READY;
  }

  /** Logs the first failure in a row, and gives how many nanoseconds to wait. */
  long failed(Throwable error) {
    afterLastIteration =
        afterLastIteration == Health.STARTING ? Health.STARTING : Health.DISCONNECTED;
    engine.metrics.countProblem("backend_errors");
    if (retryNanos == 0) {
      engine.metrics.countProblem("backend_disruptions");
      if (error instanceof BackendException) {
        LOG.warn("Worker {} waits for the backend: {}", workerId, error.getMessage());
      } else {
        LOG.error("Worker {} failed, and tries again.", workerId, error);
      }
    }
    retryNanos = Math.min(MAX_RETRY_NANOS, Math.max(FIRST_RETRY_NANOS, 2 * retryNanos));
    return retryNanos;
  }
}
