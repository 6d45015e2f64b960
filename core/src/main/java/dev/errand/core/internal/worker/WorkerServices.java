package dev.errand.core.internal.worker;

import dev.errand.ErrandException;
import dev.errand.WorkerService;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Starts and stops one worker's services. One thread uses it at a time. */
final class WorkerServices {
  private static final Logger LOG = LoggerFactory.getLogger(WorkerServices.class);
  private static final Duration HANDLER_TIMEOUT = Duration.ofSeconds(5);
  private static final Duration STOP_TIMEOUT = Duration.ofSeconds(30);

  private final List<WorkerService> all;
  private final Deque<WorkerService> started = new ArrayDeque<>();

  WorkerServices(List<WorkerService> all) {
    this.all = all;
  }

  /**
   * Starts each service in turn, unless the worker closes first. After a failure, {@link #stop}
   * must still be called.
   */
  void start(BooleanSupplier closing) {
    for (WorkerService service : all) {
      if (closing.getAsBoolean()) {
        return;
      }
      try {
        service.start();
      } catch (Exception e) {
        if (e instanceof InterruptedException) {
          Thread.currentThread().interrupt();
        }
        throw new ErrandException("The service " + service + " could not start: " + e, e);
      }
      started.push(service);
    }
  }

  /** Stops those that started, once the closed pool's handlers have returned. */
  void stop(HandlerPool pool) {
    boolean interrupted = Thread.interrupted();
    if (!started.isEmpty() && !pool.awaitEnd(HANDLER_TIMEOUT)) {
      LOG.warn("The worker's services stop under a handler that ignores its interrupt.");
    }
    while (!started.isEmpty()) {
      WorkerService service = started.pop();
      interrupted |= Thread.interrupted();
      try {
        service.stop();
      } catch (Throwable e) {
        LOG.warn("The service {} could not stop.", service, e);
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  /** How long a close waits for {@link #stop}. */
  long stopTimeoutNanos() {
    return all.isEmpty() ? 0 : HANDLER_TIMEOUT.plus(STOP_TIMEOUT).toNanos();
  }
}
