package dev.errand.rabbitmq.internal;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.rabbitmq.client.AMQP;
import com.rabbitmq.client.Channel;
import com.rabbitmq.client.Connection;
import com.rabbitmq.client.Return;
import com.rabbitmq.client.ShutdownSignalException;
import dev.errand.BackendException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Publishes with confirms, on a connection of its own, since during a resource alarm the broker
 * stops reading from a connection that publishes. One thread writes for all callers, so their
 * messages share confirms, and a caller can give up on a write that is stuck.
 */
final class Publisher implements AutoCloseable {
  private final ManagedConnection managedConnection;
  private final BrokerErrors errors;
  private final ExecutorService writer =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          MILLISECONDS,
          new LinkedBlockingQueue<>(),
          ManagedConnection.DAEMONS,
          new ThreadPoolExecutor.DiscardPolicy());
  private final Set<Batch> open = ConcurrentHashMap.newKeySet();
  private final AtomicLong confirms = new AtomicLong();
  private volatile @Nullable Connection watched;
  private volatile @Nullable String blockedBy;

  /** Only the writer thread uses this. */
  private @Nullable ConfirmChannel confirmChannel;

  Publisher(ManagedConnection managedConnection, BrokerErrors errors) {
    this.managedConnection = managedConnection;
    this.errors = errors;
  }

  /** Whether the broker has said that it reads nothing from this connection. */
  boolean isBlocked() {
    Connection connection = watched;
    return blockedBy != null && connection != null && connection.isOpen();
  }

  /** Waits until each message has an outcome, or the broker fails, blocks or times out. */
  Outcomes publish(List<Outgoing> messages) {
    Connection connection = managedConnection.get();
    watch(connection);
    Batch batch = new Batch(messages);
    open.add(batch);
    BackendException failure = null;
    try {
      String alarm = blockedBy;
      if (alarm != null) {
        throw errors.blocked(alarm);
      }
      if (!messages.isEmpty()) {
        writer.execute(() -> write(batch));
        await(batch, connection);
      }
    } catch (BackendException e) {
      failure = e;
    } finally {
      // Stops the writer from sending more of the batch once its caller has a result.
      batch.done.cancel(false);
      open.remove(batch);
    }
    return new Outcomes(batch.outcomes(), failure);
  }

  @Override
  public void close() {
    writer.shutdown();
    failAll(new BackendException("The transport is closed."));
    managedConnection.close();
  }

  /** The timeout starts anew with each confirm, so that a long batch can finish. */
  private void await(Batch batch, Connection connection) {
    while (true) {
      long before = confirms.get();
      try {
        batch.done.get(errors.url().timeout().toMillis(), MILLISECONDS);
        return;
      } catch (TimeoutException e) {
        if (confirms.get() == before || ++batch.waits > 1 + batch.messages.size() / 100) {
          failAll(errors.timedOut());
          managedConnection.forceClose(connection);
        }
      } catch (ExecutionException e) {
        BackendException cause = errors.translate(e.getCause() == null ? e : e.getCause());
        throw new BackendException(String.valueOf(cause.getMessage()), cause);
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new BackendException("The wait for RabbitMQ's confirm was interrupted.", e);
      }
    }
  }

  private synchronized void watch(Connection connection) {
    if (!connection.equals(watched)) {
      watched = connection;
      blockedBy = null;
      connection.addBlockedListener(
          reason -> {
            blockedBy = reason;
            failAll(errors.blocked(reason));
          },
          () -> blockedBy = null);
    }
  }

  private void failAll(BackendException error) {
    open.forEach(batch -> batch.done.completeExceptionally(error));
  }

  private void write(Batch batch) {
    try {
      if (batch.done.isDone()) {
        return;
      }
      ConfirmChannel used =
          confirmChannel != null && confirmChannel.channel.isOpen()
              ? confirmChannel
              : new ConfirmChannel(managedConnection.newChannel());
      confirmChannel = used;
      boolean several = batch.messages.size() > 1;
      if (several) {
        managedConnection.setCoalescing(true);
      }
      try {
        for (int i = 0; i < batch.messages.size() && !batch.done.isDone(); i++) {
          used.write(new PendingMessage(batch, i));
        }
      } finally {
        if (several && used.channel.getConnection().isOpen()) {
          managedConnection.setCoalescing(false);
        }
      }
    } catch (IOException | RuntimeException e) {
      batch.done.completeExceptionally(e);
    }
  }

  /**
   * A message to publish.
   *
   * @param durable whether the broker writes it to disk
   * @param mandatory whether to learn that it had no route
   */
  record Outgoing(
      String exchange,
      String key,
      @Nullable Map<String, Object> headers,
      byte[] body,
      boolean durable,
      boolean mandatory) {}

  /** The broker's answer for one message. */
  enum Outcome {
    NONE,
    CONFIRMED,
    /** The message was mandatory, and had no route. */
    RETURNED,
    /** One of the message's queues is full, or has no quorum. */
    REJECTED
  }

  /**
   * The broker's answers for a batch.
   *
   * @param each in the order of the messages
   * @param failure why some have no answer
   */
  record Outcomes(List<Outcome> each, @Nullable BackendException failure) {
    List<Outcome> orThrow() {
      if (failure != null) {
        throw failure;
      }
      return each;
    }
  }

  private record PendingMessage(Batch batch, int index) {}

  private static final class Batch {
    final List<Outgoing> messages;
    final CompletableFuture<@Nullable Void> done = new CompletableFuture<>();
    final Set<Integer> returned = ConcurrentHashMap.newKeySet();

    private final Outcome[] outcomes;
    private int answered;

    /** How many times the caller's wait for this batch has timed out. */
    int waits;

    Batch(List<Outgoing> messages) {
      this.messages = messages;
      this.outcomes = new Outcome[messages.size()];
      Arrays.fill(outcomes, Outcome.NONE);
    }

    synchronized void setOutcome(int index, Outcome outcome) {
      outcomes[index] = returned.contains(index) ? Outcome.RETURNED : outcome;
      if (++answered == outcomes.length) {
        done.complete(null);
      }
    }

    synchronized List<Outcome> outcomes() {
      return List.of(outcomes);
    }
  }

  /** A channel in confirm mode, with its unconfirmed messages by sequence number. */
  private final class ConfirmChannel {
    final Channel channel;
    private final NavigableMap<Long, PendingMessage> unconfirmed = new ConcurrentSkipListMap<>();

    ConfirmChannel(Channel channel) throws IOException {
      this.channel = channel;
      channel.addShutdownListener(this::closed);
      channel.addConfirmListener(
          (number, multiple) -> answered(number, multiple, Outcome.CONFIRMED),
          (number, multiple) -> answered(number, multiple, Outcome.REJECTED));
      channel.addReturnListener(this::returned);
      channel.confirmSelect();
    }

    void write(PendingMessage pending) throws IOException {
      Outgoing message = pending.batch.messages.get(pending.index);
      unconfirmed.put(channel.getNextPublishSeqNo(), pending);
      AMQP.BasicProperties properties =
          new AMQP.BasicProperties.Builder()
              .deliveryMode(message.durable ? 2 : 1)
              .headers(message.headers)
              .build();
      channel.basicPublish(
          message.exchange, message.key, message.mandatory, properties, message.body);
    }

    /**
     * Matches a returned message by its content: a return comes before the confirm, and has no
     * sequence number. An id in each message would slow the broker, and of two equal messages
     * either will do.
     */
    private void returned(Return returnedMessage) {
      for (PendingMessage pending : unconfirmed.values()) {
        Outgoing message = pending.batch.messages.get(pending.index);
        if (message.key.equals(returnedMessage.getRoutingKey())
            && message.exchange.equals(returnedMessage.getExchange())
            && Arrays.equals(message.body, returnedMessage.getBody())
            && pending.batch.returned.add(pending.index)) {
          return;
        }
      }
    }

    private void answered(long number, boolean multiple, Outcome outcome) {
      confirms.incrementAndGet();
      take(number, multiple).forEach(pending -> pending.batch.setOutcome(pending.index, outcome));
    }

    private void closed(ShutdownSignalException cause) {
      take(Long.MAX_VALUE, true)
          .forEach(pending -> pending.batch.done.completeExceptionally(cause));
    }

    private List<PendingMessage> take(long number, boolean multiple) {
      Map<Long, PendingMessage> range =
          unconfirmed.subMap(multiple ? 0 : number, true, number, true);
      List<PendingMessage> taken = new ArrayList<>();
      range.values().removeIf(taken::add);
      return taken;
    }
  }
}
