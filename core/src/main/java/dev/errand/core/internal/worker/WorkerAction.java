package dev.errand.core.internal.worker;

/**
 * What a worker does next. {@link WorkerPlanner} decides the action, and {@link WorkerConnection}
 * performs it.
 */
sealed interface WorkerAction {
  /** Registers the worker, renews its lease, and compares what it holds with the store's view. */
  record SendHeartbeat() implements WorkerAction {}

  /**
   * Settles the finished attempts, and claims more.
   *
   * @param withReports whether to send the progress of attempts that still execute
   * @param recover whether to take back the runs of workers whose lease has expired
   */
  record SendExchange(boolean withReports, boolean recover) implements WorkerAction {}

  /**
   * Sends nothing for this long, unless something wakes the worker.
   *
   * @param batching whether settlements are being batched, so that a handler that finishes need not
   *     wake the worker
   */
  record Wait(long nanos, boolean batching) implements WorkerAction {}
}
