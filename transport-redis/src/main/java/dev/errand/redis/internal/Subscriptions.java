package dev.errand.redis.internal;

import dev.errand.Subscription;
import io.lettuce.core.pubsub.RedisPubSubAdapter;
import io.lettuce.core.pubsub.StatefulRedisPubSubConnection;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeoutException;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The subscriptions of a client, on one connection.
 *
 * <p>SUBSCRIBE and UNSUBSCRIBE are sent under the lock that guards the subscribers, so the server
 * sees them in the order of the changes. No reply is awaited under it.
 */
final class Subscriptions {
  private static final Logger LOG = LoggerFactory.getLogger(Subscriptions.class);

  private final RedisUrl url;
  private final Map<ByteBuffer, List<Subscriber>> subscribers = new ConcurrentHashMap<>();
  private final ManagedConnection<StatefulRedisPubSubConnection<byte[], byte[]>> managed;

  Subscriptions(RedisUrl url, ConnectionFactory factory, MasterLocator locator, int slot) {
    this.url = url;
    this.managed = ManagedConnection.start(url, locator, slot, new PubSubConnector(factory));
  }

  Subscription subscribe(byte[] channel, Consumer<byte[]> onMessage, Runnable onMissed) {
    Subscriber subscriber = new Subscriber(channel, onMessage, onMissed);
    synchronized (subscribers) {
      subscribers
          .computeIfAbsent(ByteBuffer.wrap(channel), key -> new CopyOnWriteArrayList<>())
          .add(subscriber);
    }
    try {
      subscriber.confirmedOn =
          Requests.make(
              url,
              managed,
              "SUBSCRIBE",
              (connection, deadline) -> {
                Future<?> confirmation;
                synchronized (subscribers) {
                  confirmation = connection.async().subscribe(channel);
                }
                deadline.await(confirmation);
                return connection;
              });
      return subscriber;
    } catch (RuntimeException e) {
      subscriber.close();
      throw e;
    }
  }

  /** Closing this connection ends every subscription. */
  ManagedConnection<?> managedConnection() {
    return managed;
  }

  private static void guarded(Runnable callback) {
    try {
      callback.run();
    } catch (RuntimeException e) {
      LOG.warn("A subscriber failed.", e);
    }
  }

  private final class PubSubConnector
      implements ManagedConnection.Connector<StatefulRedisPubSubConnection<byte[], byte[]>> {
    private final ConnectionFactory factory;
    private boolean restored;
    private Deadline nextPing = new Deadline(Duration.ZERO);

    PubSubConnector(ConnectionFactory factory) {
      this.factory = factory;
    }

    @Override
    public StatefulRedisPubSubConnection<byte[], byte[]> connect(Address master) {
      StatefulRedisPubSubConnection<byte[], byte[]> connection = factory.pubSub(master);
      connection.addListener(
          new RedisPubSubAdapter<byte[], byte[]>() {
            @Override
            public void message(byte[] channel, byte[] message) {
              for (Subscriber each :
                  subscribers.getOrDefault(ByteBuffer.wrap(channel), List.of())) {
                guarded(() -> each.onMessage.accept(message));
              }
            }
          });
      restored = false;
      return connection;
    }

    /**
     * A connection that only listens cannot tell a dead server from an idle one, so this sends a
     * PING.
     */
    @Override
    public void check(StatefulRedisPubSubConnection<byte[], byte[]> connection) {
      try {
        if (!restored) {
          restore(connection);
          restored = true;
        } else if (nextPing.hasPassed()) {
          new Deadline(url.timeout()).await(connection.async().ping());
        } else {
          return;
        }
        nextPing = new Deadline(url.timeout());
      } catch (ExecutionException | TimeoutException e) {
        throw RedisErrors.explain("The subscriptions on " + url + " failed", e);
      }
    }

    @SuppressWarnings("ReferenceEquality")
    private void restore(StatefulRedisPubSubConnection<byte[], byte[]> connection)
        throws ExecutionException, TimeoutException {
      List<Future<?>> confirmations = new ArrayList<>();
      synchronized (subscribers) {
        for (List<Subscriber> sharing : subscribers.values()) {
          confirmations.add(connection.async().subscribe(sharing.get(0).channel));
        }
      }
      Deadline deadline = new Deadline(url.timeout());
      for (Future<?> confirmation : confirmations) {
        try {
          deadline.await(confirmation);
        } catch (ExecutionException e) {
          // The caller of subscribe gets this error. It must not keep the other channels from being
          // restored.
          if (!RedisErrors.code(e).equals("NOPERM")) {
            throw e;
          }
        }
      }
      subscribers.values().stream()
          .flatMap(List::stream)
          .filter(each -> each.confirmedOn != null && each.confirmedOn != connection)
          .forEach(each -> guarded(each.onMissed));
    }
  }

  private final class Subscriber implements Subscription {
    private final byte[] channel;
    private final Consumer<byte[]> onMessage;
    private final Runnable onMissed;

    /** Null while subscribe has not returned, during which nothing counts as missed. */
    private volatile @Nullable StatefulRedisPubSubConnection<byte[], byte[]> confirmedOn;

    Subscriber(byte[] channel, Consumer<byte[]> onMessage, Runnable onMissed) {
      this.channel = channel;
      this.onMessage = onMessage;
      this.onMissed = onMissed;
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // If it fails, the connection is gone.
    public void close() {
      synchronized (subscribers) {
        List<Subscriber> sharing = subscribers.get(ByteBuffer.wrap(channel));
        if (sharing == null || !sharing.remove(this) || !sharing.isEmpty()) {
          return;
        }
        subscribers.remove(ByteBuffer.wrap(channel));
        StatefulRedisPubSubConnection<byte[], byte[]> connection = managed.connectionIfUp();
        if (connection != null) {
          connection.async().unsubscribe(channel);
        }
      }
    }
  }
}
