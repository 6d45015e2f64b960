package dev.errand.internal;

import dev.errand.AttemptMiddleware;
import dev.errand.Errand;
import dev.errand.SubmitMiddleware;
import dev.errand.TaskContext;
import dev.errand.Worker;
import dev.errand.spi.TaskStore;
import java.time.Duration;

/**
 * The engine's hooks for the testkit, whose time source implements this interface. An engine with
 * such a time source reports to it, so the testkit can observe a client that the application
 * created. The engine then retains ended runs, and its workers do not prefetch and keep their
 * leases however far time jumps.
 */
public interface TestHarness {
  /** The lease and the default retention: longer than a test will advance. */
  Duration CENTURY = Duration.ofDays(36_500);

  /** The middleware that runs inside the application's submit middleware. */
  SubmitMiddleware aroundSubmit();

  /** The middleware that runs outside the application's attempt middleware. */
  AttemptMiddleware aroundAttempt();

  /** A client has connected through this store. */
  void opened(Errand errand, TaskStore store);

  /** A worker of this client has started. */
  void started(Errand errand, Worker worker);

  /** Whether the attempt waits for virtual time, so that its worker can count as idle. */
  boolean isAsleep(TaskContext attempt);

  /** Blocks a handler for a period of virtual time. */
  void sleep(Duration period) throws InterruptedException;
}
