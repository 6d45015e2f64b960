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
 * Goes once round the queue of dead letters, a window at a time. A letter that stays is sent to the
 * end as a new message. Releasing it would count against the queue's delivery limit, which a policy
 * can set and no client can read, and at which the broker deletes it.
 */
final class DeadLetterWalk implements AutoCloseable {
  private static final int WIDEST = 500;
  private static final long WINDOW_BYTES = 16 << 20;
  private static final long QUIET_MILLIS = 250;
  private static final int LAST_TRIES = 10;
  private static final Duration PATIENCE = Duration.ofSeconds(10);

  private final Transport transport;
  private final long count;
  private final Arrivals arrivals = new Arrivals();

  /** Received, and neither removed nor sent to the end. */
  private final List<Letter> held = new ArrayList<>();

  private long received;
  private long bytes;
  private long fitting = 2;
  private boolean exhausted;

  DeadLetterWalk(Transport transport) {
    this.transport = transport;
    this.count = count(transport);
  }

  static long count(Transport transport) {
    return transport.depth(List.of(DEAD_LETTERS)).getOrDefault(DEAD_LETTERS, 0L);
  }

  /** Throws if the broker takes no messages, as what was read could then only be released. */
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
   * Gives the next window of a search. What is read beyond the letter that is sought goes to the
   * end, and may be what is sought next. So the window is narrow near both ends of the queue.
   */
  List<Letter> seek(int sought) {
    return next(Math.max(sought, Math.min(received, count - received) / 8), 0);
  }

  /** Gives the next window, after putting back what it need not hold of earlier ones. */
  List<Letter> next(long most) {
    return next(most, WIDEST);
  }

  private List<Letter> next(long most, int mostKept) {
    if (putBack(mostKept) != null) {
      // The queue may be full, and then holding more of it makes room.
      checkWritable();
    }
    int window = (int) Math.min(Math.min(most, WIDEST), Math.min(fitting, count - received));
    int first = held.size();
    long largest = 1;
    long deadline = System.nanoTime() + PATIENCE.toNanos();
    try (Subscription unused = transport.receive(DEAD_LETTERS, window, arrivals)) {
      for (int i = 0; i < window && !exhausted; i++) {
        Delivery delivery = arrivals.take(deadline);
        exhausted = delivery == null;
        if (delivery != null) {
          largest = Math.max(largest, hold(delivery));
          deadline = System.nanoTime() + PATIENCE.toNanos();
        }
      }
    }
    fitting = Math.max(1, Math.min(8L * window, WINDOW_BYTES / largest));
    return List.copyOf(held.subList(first, held.size()));
  }

  void remove(List<Letter> letters) {
    transport.acknowledge(letters.stream().map(Letter::delivery).toList());
  }

  /** Puts back all that it holds, or throws. */
  void finish() {
    while (putBack(0) != null && hasNext()) {
      checkWritable();
      next(WIDEST);
    }
    // A full queue takes a moment to say that it has room again.
    for (int tries = 1; !held.isEmpty(); tries++) {
      Uninterruptibles.sleepUninterruptibly(QUIET_MILLIS / 5, MILLISECONDS);
      BackendException failure = putBack(0);
      if (failure != null && tries == LAST_TRIES) {
        throw failure;
      } else if (failure != null) {
        checkWritable();
      }
    }
  }

  /** After a failure, releases what it holds. */
  @Override
  public void close() {
    List<Delivery> rest = arrivals.end();
    held.forEach(letter -> rest.add(letter.delivery));
    transport.release(rest);
  }

  /** Gives the size of the message. */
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
   * They go in the order of a listing, so that acting on one after another finds each at once.
   *
   * @param mostKept how many of the last may stay, to be sorted with the next window
   */
  private @Nullable BackendException putBack(int mostKept) {
    List<Letter> finished = new ArrayList<>();
    held.removeIf(letter -> !letter.delivery.isHeld() && finished.add(letter));
    held.sort(Comparator.comparing(letter -> letter.run.position(), DeadLetterQueue.ORDER));
    int end = held.size();
    for (long room = Batches.MOST_BYTES; end > 0 && held.size() - end < mostKept; end--) {
      room -= held.get(end - 1).size;
      if (room < 0) {
        break;
      }
    }
    BackendException failure =
        Batches.send(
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
        for (int emptyLooks = 0; emptyLooks < 2; ) {
          Delivery delivery = arrived.poll(QUIET_MILLIS, MILLISECONDS);
          if (delivery != null) {
            return delivery;
          } else if (lost || System.nanoTime() - deadline > 0) {
            throw new BackendException("The broker stopped giving the dead letters. Try again.");
          } else if (count(transport) == 0) {
            emptyLooks++;
          }
        }
        return null;
      } catch (InterruptedException e) {
        Thread.currentThread().interrupt();
        throw new BackendException("The reading of the dead letters was interrupted.", e);
      }
    }

    /** Gives those that were not taken. */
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
