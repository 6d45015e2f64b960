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
 * Publishes with confirms, on a connection of its own, since an alarm stops the broker reading from
 * it. One thread writes for all callers, so their messages share confirms, and a caller can give up
 * on a write that is stuck.
 */
final class Publisher implements AutoCloseable {
  private final Link link;
  private final Faults faults;
  private final ExecutorService writer =
      new ThreadPoolExecutor(
          1,
          1,
          0,
          MILLISECONDS,
          new LinkedBlockingQueue<>(),
          Link.DAEMONS,
          new ThreadPoolExecutor.DiscardPolicy());
  private final Set<Batch> open = ConcurrentHashMap.newKeySet();
  private final AtomicLong confirms = new AtomicLong();
  private volatile @Nullable Connection watched;
  private volatile @Nullable String blockedBy;

  /** Only the writer uses it. */
  private @Nullable Line line;

  Publisher(Link link, Faults faults) {
    this.link = link;
    this.faults = faults;
  }

  /** Whether the broker has said that it reads nothing from this connection. */
  boolean isBlocked() {
    Connection connection = watched;
    return blockedBy != null && connection != null && connection.isOpen();
  }

  /** Waits until the broker has answered for each message, or is seen not to. */
  Answers publish(List<Outgoing> messages) {
    Connection connection = link.connection();
    watch(connection);
    Batch batch = new Batch(messages);
    open.add(batch);
    BackendException failure = null;
    try {
      String alarm = blockedBy;
      if (alarm != null) {
        throw faults.blocked(alarm);
      }
      if (!messages.isEmpty()) {
        writer.execute(() -> write(batch));
        await(batch, connection);
      }
    } catch (BackendException e) {
      failure = e;
    } finally {
      // Nothing more of it is written once its caller has an answer.
      batch.done.cancel(false);
      open.remove(batch);
    }
    return new Answers(batch.answers(), failure);
  }

  @Override
  public void close() {
    writer.shutdown();
    failAll(new BackendException("The transport is closed."));
    link.close();
  }

  /** The timeout starts anew with each confirm, so that a long batch can finish. */
  private void await(Batch batch, Connection connection) {
    while (true) {
      long before = confirms.get();
      try {
        batch.done.get(faults.url().timeout().toMillis(), MILLISECONDS);
        return;
      } catch (TimeoutException e) {
        if (confirms.get() == before || ++batch.waits > 1 + batch.messages.size() / 100) {
          failAll(faults.silent());
          link.sever(connection);
        }
      } catch (ExecutionException e) {
        BackendException cause = faults.of(e.getCause() == null ? e : e.getCause());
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
            failAll(faults.blocked(reason));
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
      Line used = line != null && line.channel.isOpen() ? line : new Line(link.newChannel());
      line = used;
      boolean several = batch.messages.size() > 1;
      if (several) {
        link.setJoining(true);
      }
      try {
        for (int i = 0; i < batch.messages.size() && !batch.done.isDone(); i++) {
          used.write(new Place(batch, i));
        }
      } finally {
        if (several && used.channel.getConnection().isOpen()) {
          link.setJoining(false);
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

  /** What came of one message. */
  enum Answer {
    NONE,
    CONFIRMED,
    /** It was mandatory, and had no route. */
    RETURNED,
    /** One of its queues is full, or has no quorum. */
    REJECTED
  }

  /**
   * What came of a batch.
   *
   * @param each in the order of the messages
   * @param failure why some have no answer
   */
  record Answers(List<Answer> each, @Nullable BackendException failure) {
    List<Answer> orThrow() {
      if (failure != null) {
        throw failure;
      }
      return each;
    }
  }

  private record Place(Batch batch, int index) {}

  private static final class Batch {
    final List<Outgoing> messages;
    final CompletableFuture<@Nullable Void> done = new CompletableFuture<>();
    final Set<Integer> returned = ConcurrentHashMap.newKeySet();

    private final Answer[] answers;
    private int answered;

    /** How many timeouts its caller has waited. */
    int waits;

    Batch(List<Outgoing> messages) {
      this.messages = messages;
      this.answers = new Answer[messages.size()];
      Arrays.fill(answers, Answer.NONE);
    }

    synchronized void answer(int index, Answer answer) {
      answers[index] = returned.contains(index) ? Answer.RETURNED : answer;
      if (++answered == answers.length) {
        done.complete(null);
      }
    }

    synchronized List<Answer> answers() {
      return List.of(answers);
    }
  }

  /** A channel, and what it has not had confirmed, by sequence number. */
  private final class Line {
    final Channel channel;
    private final NavigableMap<Long, Place> unconfirmed = new ConcurrentSkipListMap<>();

    Line(Channel channel) throws IOException {
      this.channel = channel;
      channel.addShutdownListener(this::closed);
      channel.addConfirmListener(
          (number, multiple) -> answered(number, multiple, Answer.CONFIRMED),
          (number, multiple) -> answered(number, multiple, Answer.REJECTED));
      channel.addReturnListener(this::returned);
      channel.confirmSelect();
    }

    void write(Place place) throws IOException {
      Outgoing message = place.batch.messages.get(place.index);
      unconfirmed.put(channel.getNextPublishSeqNo(), place);
      AMQP.BasicProperties properties =
          new AMQP.BasicProperties.Builder()
              .deliveryMode(message.durable ? 2 : 1)
              .headers(message.headers)
              .build();
      channel.basicPublish(
          message.exchange, message.key, message.mandatory, properties, message.body);
    }

    /**
     * A return comes before the confirm of its message, and has no number. An id in each message
     * would slow the broker, and one of two equal messages stands for the other.
     */
    private void returned(Return back) {
      for (Place place : unconfirmed.values()) {
        Outgoing message = place.batch.messages.get(place.index);
        if (message.key.equals(back.getRoutingKey())
            && message.exchange.equals(back.getExchange())
            && Arrays.equals(message.body, back.getBody())
            && place.batch.returned.add(place.index)) {
          return;
        }
      }
    }

    private void answered(long number, boolean multiple, Answer answer) {
      confirms.incrementAndGet();
      take(number, multiple).forEach(place -> place.batch.answer(place.index, answer));
    }

    private void closed(ShutdownSignalException cause) {
      take(Long.MAX_VALUE, true).forEach(place -> place.batch.done.completeExceptionally(cause));
    }

    private List<Place> take(long number, boolean multiple) {
      Map<Long, Place> range = unconfirmed.subMap(multiple ? 0 : number, true, number, true);
      List<Place> places = new ArrayList<>();
      range.values().removeIf(places::add);
      return places;
    }
  }
}
