package dev.errand.rabbitmq.internal;

import com.rabbitmq.client.Channel;
import com.rabbitmq.client.ShutdownSignalException;
import dev.errand.BackendException;
import java.io.IOException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;

/**
 * The channel for declaring queues and counting messages. An error closes a channel, so no
 * deliveries use this one.
 */
final class ControlChannel {
  private final ManagedConnection managedConnection;
  private final BrokerErrors errors;
  private final ReentrantLock lock = new ReentrantLock();
  private @Nullable Channel channel;

  ControlChannel(ManagedConnection managedConnection, BrokerErrors errors) {
    this.managedConnection = managedConnection;
    this.errors = errors;
  }

  <T> T call(Request<T> request) {
    // Outside the lock, so that callers share a failure to connect.
    managedConnection.get();
    acquire();
    Channel used = channel;
    try {
      used = used != null && used.isOpen() ? used : managedConnection.newChannel();
      channel = used;
      return request.send(used);
    } catch (IOException | ShutdownSignalException e) {
      // After a timeout, a late answer could be taken for that of the next request.
      channel = null;
      if (used != null) {
        ManagedConnection.discard(used);
      }
      throw errors.translate(e);
    } finally {
      lock.unlock();
    }
  }

  private void acquire() {
    try {
      if (!lock.tryLock()
          && !lock.tryLock(errors.url().timeout().toMillis(), TimeUnit.MILLISECONDS)) {
        throw errors.timedOut();
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new BackendException("The wait for RabbitMQ was interrupted.", e);
    }
  }

  /** Something to do on the channel. */
  interface Request<T> {
    T send(Channel channel) throws IOException;
  }
}
