package dev.errand;

/**
 * A resource that handlers need while their worker runs, such as a connection pool. Add one with
 * {@link Worker.Builder#service}. A worker starts its services in the order added, before its first
 * claim. It stops them in reverse order after its last attempt, whatever caused it to close.
 */
public interface WorkerService {
  /**
   * Starts the service, on the thread that starts the worker.
   *
   * @throws Exception to keep the worker from starting; the services before this one are stopped,
   *     and this one is not
   */
  void start() throws Exception;

  /**
   * Stops the service. If the grace period ends with handlers still running, they get 5 more
   * seconds to return before this is called. {@link Worker#close} waits 30 seconds in all for the
   * services to stop.
   *
   * @throws Exception if the service cannot stop; it is logged, and the other services still stop
   */
  void stop() throws Exception;
}
