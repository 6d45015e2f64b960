package dev.errand.spi;

import dev.errand.FailureReason;
import java.util.List;
import java.util.Set;

/**
 * One worker's dealings with a store. One lease covers all that the session holds, and each request
 * renews it. One thread at a time uses a session.
 */
public interface WorkerSession {
  /**
   * Registers the worker, or keeps it registered. It also fails, as {@link
   * FailureReason#UNKNOWN_TASK}, some of the runs in the worker's queues that have been due for an
   * hour, if for that hour only workers that do not know their task have sent heartbeats there.
   *
   * @param description what {@link WorkerStore#live} gives for this worker
   */
  Holdings heartbeat(byte[] description);

  /**
   * In one step: records progress, settles attempts, does a bounded part of what time has made due
   * (lost workers, due runs, expiry, limits, retention), and claims runs.
   *
   * <p>If this throws, the caller sends the same request, with the same {@link Exchange#sequence},
   * until it gets a reply. That reply accounts for whichever of the sendings took effect.
   */
  Exchange.Reply exchange(Exchange request);

  /**
   * Whether the worker's queues hold no run of its tasks that is running, due or between attempts.
   * It may take long over many scheduled runs.
   */
  boolean isDrained();

  /** Ends the lease. Any run that the session still holds counts as having lost its worker. */
  void leave();

  /**
   * What the store has down as held by a session. It can differ from what the worker holds after a
   * lost lease, or a failover that lost writes.
   *
   * @param held the ids of the runs
   * @param stopped those of them that have been cancelled
   * @param notices what the heartbeat did to runs
   */
  record Holdings(Set<String> held, Set<String> stopped, List<Notice> notices) {}
}
