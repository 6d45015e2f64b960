package dev.errand.spi;

import dev.errand.BackendException;
import dev.errand.Subscription;
import java.util.List;
import java.util.Map;

/**
 * Moves opaque messages through the durable queues of one namespace, each at least once. It keeps
 * no state of runs. The engine builds priorities, retries and dead letters on it, or pairs it with
 * a {@link TaskStore}.
 *
 * <p>A queue is made by its first {@link #send} or {@link #receive}, and is first in, first out.
 * The names of namespaces, queues and topics have 1 to 80 ASCII letters, digits, {@code -} and
 * {@code _}: the engine encodes its users' names.
 *
 * <p>Every method may be called from any thread, and either answers or throws {@link
 * BackendException} in bounded time. After an outage, the next call connects again.
 */
public interface Transport extends AutoCloseable {
  /**
   * The queue where the engine keeps dead letters. It reads one by receiving it, sending it again
   * and acknowledging it, and releases it if it cannot be sent. A broker that gives up on a message
   * of another queue must move it here.
   */
  String DEAD_LETTERS = "dead";

  /**
   * Returns once the broker has stored every message. If it throws, any of them may be stored.
   *
   * @throws PartialSendException to say which are stored, so that they are not sent again. A
   *     transport that cannot tell throws a plain {@link BackendException}.
   */
  void send(List<Message> messages);

  /**
   * Starts to deliver a queue's messages, each to one receiver at a time. Closing the subscription
   * stops that, and what was delivered stays held. A delivery that was on its way may still arrive.
   *
   * @param window the most deliveries, from 1 to 4,000, that this subscription holds at once
   */
  Subscription receive(String queue, int window, Receiver<Delivery> receiver);

  /**
   * Deletes messages, without waiting for the broker. A delivery that is no longer {@linkplain
   * Delivery#isHeld held} is ignored, so an outage is no error.
   */
  void acknowledge(List<Delivery> deliveries);

  /** As {@link #acknowledge}, but puts the messages back in their queue, at any place. */
  void release(List<Delivery> deliveries);

  /**
   * How many messages are ready in each of the queues: those that are neither delayed nor held.
   * Queues that have not been made are left out, and stay unmade.
   */
  Map<String, Long> depth(List<String> queues);

  /**
   * Gives a small notice to all that listen to the topic now. It is not stored, and may be lost.
   */
  void broadcast(String topic, byte[] body);

  /** Starts to pass on what any client of the namespace broadcasts after this returns. */
  Subscription listen(String topic, Receiver<byte[]> receiver);

  /** Disconnects. The messages that are held go back to their queues. */
  @Override
  void close();

  /**
   * A message to send.
   *
   * @param queue where it goes
   * @param delay how long until it is ready, up to {@link #LONGEST_DELAY}. It must not be early,
   *     and must not wait for a message with a longer delay.
   * @param body at most 9 MiB
   */
  record Message(String queue, long delay, byte[] body) {
    /** 30 days. The engine makes a longer delay from several. */
    public static final long LONGEST_DELAY = 30L * 24 * 60 * 60 * 1000;
  }

  /** A message that this client has received. */
  interface Delivery {
    /**
     * As it was sent. The engine keeps no large body: it asks again, until it acknowledges or
     * releases the delivery. So a transport may keep bodies outside the heap.
     */
    byte[] body();

    /** How often the message has gone back to its queue: released, or lost by its holder. */
    int returns();

    /** False once it is acknowledged or released, or the broker is known to have taken it back. */
    boolean isHeld();
  }

  /**
   * Takes what a subscription brings. These methods run on the transport's threads, so they must
   * not block or call the transport.
   *
   * @param <T> what arrives
   */
  interface Receiver<T> {
    /** One has arrived. */
    void received(T item);

    /**
     * The subscription has broken, and the engine is to make a new one. A transport that restores
     * its subscriptions by itself need not call this.
     */
    void lost();
  }
}
