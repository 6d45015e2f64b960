package dev.errand.jdbc.internal;

import dev.errand.spi.StoreSettings;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Renews the leases of workers that are waiting for a connection, as when handlers or requests hold
 * the whole pool. The {@link HintChannel} calls it on a connection that it keeps for itself.
 *
 * <p>It renews a lease only while the worker's own thread waits for the pool. A worker that is
 * stuck anywhere else loses its lease, as it should.
 */
final class LeaseKeeper {
  private final Transactor transactor;
  private final StoreSettings settings;
  private final Map<String, Lease> leases = new ConcurrentHashMap<>();

  LeaseKeeper(Transactor transactor, StoreSettings settings) {
    this.transactor = transactor;
    this.settings = settings;
  }

  /** Notes that a request by the calling thread, which began at this time, has renewed a lease. */
  void renewed(String session, long leaseMillis, long beganAt) {
    leases.put(session, new Lease(Thread.currentThread(), leaseMillis, beganAt));
  }

  void forget(String session) {
    leases.remove(session);
  }

  boolean isEmpty() {
    leases.values().removeIf(lease -> !lease.worker.isAlive());
    return leases.isEmpty();
  }

  /** Renews each lease that has run for a third of its length. The connection is in auto-commit. */
  void renewStarved(Sql sql) {
    long now = System.nanoTime();
    leases.forEach(
        (session, lease) -> {
          if ((now - lease.renewedAt) / 1_000_000 >= lease.millis / 3
              && transactor.isWaitingForPool(lease.worker)) {
            String clock =
                settings
                    .clock()
                    .map(given -> Long.toString(given.millis()))
                    .orElse(sql.dialect.clock());
            sql.execute(
                "UPDATE errand_workers SET lease = "
                    + clock
                    + " + ? WHERE id = ? AND namespace = ?",
                lease.millis,
                session,
                settings.namespace());
            leases.replace(session, lease, new Lease(lease.worker, lease.millis, now));
          }
        });
  }

  /** The time of the last renewal is by {@link System#nanoTime}. */
  private record Lease(Thread worker, long millis, long renewedAt) {}
}
