package dev.errand.spi;

import dev.errand.FailureReason;
import java.util.List;
import java.util.Set;

/**
 * One worker's registration with a store, through which it claims and settles runs. A single lease
 * covers all the runs that the session holds, and each heartbeat and exchange renews it. Only one
 * thread at a time uses a session.
 */
public interface WorkerSession {
  /**
   * Registers the worker or renews its registration, and returns the runs that the store records as
   * held by it.
   *
   * <p>A heartbeat also fails runs that no worker can execute, as {@link
   * FailureReason#UNKNOWN_TASK}, a bounded number at a time. Such a run is in one of this worker's
   * queues and has been due for an hour, during which only workers that do not know its task sent
   * heartbeats for that queue.
   *
   * @param description the opaque bytes that {@link WorkerStore#live} returns for this worker
   */
  Holdings heartbeat(byte[] description);

  /**
   * Settles finished attempts and claims more runs. One atomic operation does these in order:
   *
   * <ol>
   *   <li>It renews the lease.
   *   <li>It records the progress reports, and then applies the settlements.
   *   <li>It does a bounded part of the maintenance that time has made due: recovering the runs of
   *       lost workers, expiring runs, queueing due runs, releasing runs from gates, and deleting
   *       runs past their retention.
   *   <li>It claims runs.
   * </ol>
   *
   * <p>If this throws, the worker sends the same request, with the same {@link Exchange#sequence},
   * until it gets a reply. The request must take effect only once, and the reply must report that
   * effect, whichever try caused it.
   */
  Exchange.Reply exchange(Exchange request);

  /**
   * Returns whether the worker's queues hold no run of its tasks that is running, due or between
   * attempts. Unlike other methods, this may be slow when many runs are scheduled.
   */
  boolean isDrained();

  /** Ends the lease. Any run that the session still holds counts as having lost its worker. */
  void leave();

  /**
   * The runs that the store records as held by a session. They can differ from what the worker
   * really holds, after an expired lease or a failover that lost writes.
   *
   * @param held the ids of the held runs
   * @param stopped the ids of the held runs that have been cancelled
   * @param notices the changes that the heartbeat made to runs
   */
  record Holdings(Set<String> held, Set<String> stopped, List<Notice> notices) {}
}
