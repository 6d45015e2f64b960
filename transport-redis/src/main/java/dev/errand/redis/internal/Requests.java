package dev.errand.redis.internal;

import dev.errand.BackendException;
import io.lettuce.core.api.StatefulConnection;
import java.time.Duration;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;

/**
 * Retries a request that is safe to repeat, after a lost reply or a failover, within one deadline.
 * A request that finds the server down fails at once. A request that may have reached the server
 * waits for the server to come back, because only a reply tells the caller what took effect.
 */
final class Requests {
  private static final Duration RETRY_DELAY = Duration.ofMillis(20);

  private Requests() {}

  /**
   * Makes the request.
   *
   * @param what names it in a message
   * @throws BackendException if the server refuses, or has not answered by the deadline
   */
  static <C extends StatefulConnection<byte[], byte[]>, T> T make(
      RedisUrl url, ManagedConnection<C> managed, String what, Request<C, T> request) {
    Deadline deadline = new Deadline(url.timeout());
    C connection = managed.connection(deadline);
    while (true) {
      try {
        return request.send(connection, deadline);
      } catch (TimeoutException e) {
        // The connection may be dead, and may still hold the command.
        managed.drop(connection);
        throw RedisErrors.explain(what + " failed on " + url, e);
      } catch (ExecutionException e) {
        BackendException failure = RedisErrors.explain(what + " failed on " + url, e);
        switch (RedisErrors.code(e)) {
          case "", "READONLY", "MOVED", "UNBLOCKED" -> managed.drop(connection);
          // ASK is not followed: the other node has only some of the namespace's keys.
          case "LOADING", "CLUSTERDOWN", "TRYAGAIN", "ASK" -> {}
          default -> throw failure;
        }
        connection = reconnected(managed, deadline, failure);
      }
    }
  }

  private static <C extends StatefulConnection<byte[], byte[]>> C reconnected(
      ManagedConnection<C> managed, Deadline deadline, BackendException failure) {
    BackendException latest = null;
    while (true) {
      deadline.pause(RETRY_DELAY);
      // A retry with no time left for its reply would hide the failure behind a timeout.
      if (deadline.nanosLeft() < RETRY_DELAY.toNanos() || managed.isClosed()) {
        if (latest != null) {
          failure.addSuppressed(latest);
        }
        throw failure;
      }
      try {
        return managed.connection(deadline);
      } catch (BackendException e) {
        latest = latest != null && deadline.hasPassed() ? latest : e;
      }
    }
  }

  /** Sends commands on one connection, and waits for their replies. */
  interface Request<C, T> {
    T send(C connection, Deadline deadline) throws ExecutionException, TimeoutException;
  }
}
