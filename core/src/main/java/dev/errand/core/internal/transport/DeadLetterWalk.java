package dev.errand.core.internal.transport;

import static dev.errand.spi.Transport.DEAD_LETTERS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import com.google.common.util.concurrent.Uninterruptibles;
import dev.errand.BackendException;
import dev.errand.Priority;
import dev.errand.Subscription;
import dev.errand.Task;
import dev.errand.spi.Transport;
import dev.errand.spi.Transport.Delivery;
import dev.errand.spi.Transport.Message;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * One pass over the broker queue of dead letters, a window of messages at a time. A dead letter
 * that stays is sent to the end of the queue as a new message. It is not released, since that
 * counts against the queue's delivery limit, at which the broker deletes the message. A policy can
 * set that limit, and no client can read it.
 */
final class DeadLetterWalk implements AutoCloseable {
  private static final int MAX_WINDOW = 500;
  private static final long WINDOW_BYTES = 16 << 20;
  private static final long QUIET_MILLIS = 250;
  private static final int MAX_FINAL_TRIES = 10;
  private static final Duration TIMEOUT = Duration.ofSeconds(10);

  private final Transport transport;
  private final long count;
  private final Arrivals arrivals = new Arrivals();

  /** Received, and neither removed nor sent to the end. */
  private final List<Letter> held = new ArrayList<>();

  private long received;
  private long bytes;

  /**
   * How many messages of the sizes just seen fit {@link #WINDOW_BYTES}. It starts small, as the
   * sizes are unknown.
   */
  private long maxNextWindow = 2;

  private boolean exhausted;

  DeadLetterWalk(Transport transport) {
    this.transport = transport;
    this.count = count(transport);
  }

  static long count(Transport transport) {
    return transport.depth(List.of(DEAD_LETTERS)).getOrDefault(DEAD_LETTERS, 0L);
  }

  /**
   * Throws if the broker takes no messages, since dead letters that were read could then only be
   * released.
   */
  void checkWritable() {
    if (count > 0) {
      transport.broadcast(DEAD_LETTERS, new byte[0]);
    }
  }

  boolean hasNext() {
    return received < count && !exhausted;
  }

  long received() {
    return received;
  }

  long bytes() {
    return bytes;
  }

  /**
   * Returns the next window of a search for {@code sought} dead letters. Any that are read beyond
   * those go to the end of the queue, and the next search may want them. So the window is narrow
   * near both ends of the queue.
   */
  List<Letter> seek(int sought) {
    return next(Math.max(sought, Math.min(received, count - received) / 8), 0);
  }

  /** Returns the next window, after putting back the earlier dead letters that need not be held. */
  List<Letter> next(long limit) {
    return next(limit, MAX_WINDOW);
  }

  private List<Letter> next(long limit, int maxKept) {
    if (putBack(maxKept) != null) {
      // The queue may be full, and then holding more of it makes room.
      checkWritable();
    }
    int window =
        (int) Math.min(Math.min(limit, MAX_WINDOW), Math.min(maxNextWindow, count - received));
    int first = held.size();
    long largest = 1;
    long deadline = System.nanoTime() + TIMEOUT.toNanos();
    try (Subscription unused = transport.receive(DEAD_LETTERS, window, arrivals)) {
      for (int i = 0; i < window && !exhausted; i++) {
        Delivery delivery = arrivals.take(deadline);
        exhausted = delivery == null;
        if (delivery != null) {
          largest = Math.max(largest, hold(delivery));
          deadline = System.nanoTime() + TIMEOUT.toNanos();
        }
      }
    }
    maxNextWindow = Math.max(1, Math.min(8L * window, WINDOW_BYTES / largest));
    return List.copyOf(held.subList(first, held.size()));
  }

  void remove(List<Letter> letters) {
    transport.acknowledge(letters.stream().map(Letter::delivery).toList());
  }

  /** Puts back every dead letter that the walk holds, or throws. */
  void finish() {
    while (putBack(0) != null && hasNext()) {
      checkWritable();
      next(MAX_WINDOW);
    }
    // A full queue takes a moment to say that it has room again.
    for (int tries = 1; !held.isEmpty(); tries++) {
      Uninterruptibles.sleepUninterruptibly(QUIET_MILLIS / 5, MILLISECONDS);
      BackendException failure = putBack(0);
      if (failure != null && tries == MAX_FINAL_TRIES) {
        throw failure;
      } else if (failure != null) {
        checkWritable();
      }
    }
  }

  /** Releases the messages that are still held, as they are after a failure. */
  @Override
  public void close() {
    List<Delivery> rest = arrivals.end();
    held.forEach(letter -> rest.add(letter.delivery));
    transport.release(rest);
  }

  /** Adds a delivery to {@link #held}, and returns the size of its message. */
  private int hold(Delivery delivery) {
    byte[] body = delivery.body();
    Envelope run = Envelope.read(body, Task.DEFAULT_QUEUE, Priority.NORMAL.level());
    run.readContentsFrom(delivery::body);
    held.add(new Letter(run, delivery, body.length));
    received++;
    bytes += body.length;
    return body.length;
  }

  /**
   * Sends held dead letters to the end of the queue. They go in the order of a listing, so a client
   * that acts on one after another finds each at the head.
   *
   * @param maxKept how many of the last may stay held, to be sorted with the next window
   */
  private @Nullable BackendException putBack(int maxKept) {
    List<Letter> finished = new ArrayList<>();
    held.removeIf(letter -> !letter.delivery.isHeld() && finished.add(letter));
    held.sort(Comparator.comparing(letter -> letter.run.position(), DeadLetterQueue.ORDER));
    int end = held.size();
    for (long room = BatchSender.MAX_BYTES; end > 0 && held.size() - end < maxKept; end--) {
      room -= held.get(end - 1).size;
      if (room < 0) {
        break;
      }
    }
    BackendException failure =
        BatchSender.send(
            transport::send,
            held.subList(0, end),
            letter -> new Message(DEAD_LETTERS, 0, letter.delivery.body()),
            finished::add);
    remove(finished);
    return failure;
  }

  /** A dead letter, whose contents can be read until it is removed or put back. */
  record Letter(Envelope run, Delivery delivery, int size) {}

  private final class Arrivals implements Transport.Receiver<Delivery> {
    private final BlockingQueue<Delivery> arrived = new LinkedBlockingQueue<>();
    private volatile boolean lost;
    private volatile boolean over;

    /** Null if the queue has no more, as when another client has taken some. */
    @Nullable Delivery take(long deadline) {
      try {
        for (int emptyChecks = 0; emptyChecks < 2; ) {
          Delivery delivery = arrived.poll(QUIET_MILLIS, MILLISECONDS);
          if (delivery != null) {
            return delivery;
          } else if (lost || System.nanoTime() - deadline > 0) {
            throw new BackendException("The broker stopped giving the dead letters. Try again.");
          } else if (count(transport) == 0) {
            emptyChecks++;
          }
        }
        return null;
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new BackendException("The reading of the dead letters was interrupted.", e);
      }
    }

    /** Ends the receiving, and returns the deliveries that were not taken. */
    List<Delivery> end() {
      over = true;
      List<Delivery> rest = new ArrayList<>();
      arrived.drainTo(rest);
      return rest;
    }

    @Override
    public void received(Delivery delivery) {
      arrived.add(delivery);
      if (over && arrived.remove(delivery)) {
        ForkJoinPool.commonPool().execute(() -> transport.release(List.of(delivery)));
      }
    }

    @Override
    public void lost() {
      lost = true;
    }
  }
}
