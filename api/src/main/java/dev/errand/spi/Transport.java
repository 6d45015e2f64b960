package dev.errand.spi;

import dev.errand.BackendException;
import dev.errand.Subscription;
import java.util.List;
import java.util.Map;

/**
 * A connection to a message broker, which delivers opaque messages at least once through the
 * durable queues of one namespace. A transport keeps no state about runs. The engine builds
 * priorities, retries and dead letters from its queues, or pairs it with a {@link TaskStore}.
 *
 * <p>A queue is created by its first {@link #send} or {@link #receive}, and is first in, first out.
 * The names of namespaces, queues and topics have 1 to 80 ASCII letters, digits, {@code -} and
 * {@code _}: the engine encodes its users' names.
 *
 * <p>For example, a subscription with a window of 2 on a queue that has the messages A, B and C is
 * given A and B. When the engine {@linkplain #acknowledge acknowledges} A, that message is deleted
 * and C is delivered. If the process then dies, the broker puts B and C back, and delivers them to
 * another receiver with {@link Delivery#returns} of 1.
 *
 * <p>Every method may be called from any thread, and either returns or throws {@link
 * BackendException} in bounded time. After an outage, the next call connects again.
 */
public interface Transport extends AutoCloseable {
  /**
   * The name of the queue in which the engine keeps dead letters. The engine reads a dead letter by
   * receiving it, sending it again and acknowledging the original; if the send fails, it releases
   * the original. A broker that gives up on a message of another queue must move it here.
   */
  String DEAD_LETTERS = "dead";

  /**
   * Sends messages, and returns once the broker has stored all of them. If this throws, any of them
   * may have been stored.
   *
   * @throws PartialSendException to report which messages were stored, so that they are not sent
   *     again. A transport that cannot tell throws a plain {@link BackendException}.
   */
  void send(List<Message> messages);

  /**
   * Starts to deliver a queue's messages, each to one receiver at a time. A delivery is held until
   * it is acknowledged or released, however long that takes. Closing the subscription stops new
   * deliveries and leaves the earlier ones held; one that was in flight may still arrive.
   *
   * @param window the maximum number of deliveries that this subscription holds at once, from 1 to
   *     4,000
   */
  Subscription receive(String queue, int window, Receiver<Delivery> receiver);

  /**
   * Deletes delivered messages, without waiting for the broker. A delivery that is no longer
   * {@linkplain Delivery#isHeld held} is ignored, so this does not throw during an outage.
   */
  void acknowledge(List<Delivery> deliveries);

  /**
   * Puts delivered messages back in their queue, at any position. Like {@link #acknowledge}, it
   * does not wait for the broker, and ignores a delivery that is no longer held.
   */
  void release(List<Delivery> deliveries);

  /**
   * Returns how many messages are ready in each queue, that is, neither delayed nor held. A queue
   * that does not exist is left out, and is not created.
   */
  Map<String, Long> depth(List<String> queues);

  /**
   * Sends a small message to everyone who is listening to the topic now. The message is not stored,
   * and may be lost.
   */
  void broadcast(String topic, byte[] body);

  /**
   * Subscribes to a topic. The receiver gets what any client of the namespace broadcasts after this
   * returns.
   */
  Subscription listen(String topic, Receiver<byte[]> receiver);

  /** Disconnects. The messages that are held go back to their queues. */
  @Override
  void close();

  /**
   * A message to send.
   *
   * @param queue the name of its queue
   * @param delay the milliseconds until it is ready, up to {@link #LONGEST_DELAY}. The message must
   *     not be delivered early, and must not be held up by a message with a longer delay.
   * @param body the content, at most 9 MiB
   */
  record Message(String queue, long delay, byte[] body) {
    /**
     * The maximum delay, 30 days in milliseconds. The engine chains several to make a longer one.
     */
    public static final long LONGEST_DELAY = 30L * 24 * 60 * 60 * 1000;
  }

  /** A message that this client has received. */
  interface Delivery {
    /**
     * Returns the body, as it was sent. The engine does not cache large bodies, and may call this
     * again until it acknowledges or releases the delivery. So a transport may keep bodies outside
     * the heap.
     */
    byte[] body();

    /**
     * Returns how often the message has gone back to its queue, because it was released or its
     * holder was lost. Waiting out a delay does not count.
     */
    int returns();

    /**
     * Returns whether this client still holds the delivery. It is false once the delivery is
     * acknowledged or released, or the broker is known to have taken it back.
     */
    boolean isHeld();
  }

  /**
   * Receives the items of a subscription. These methods run on the transport's threads, so they
   * must not block or call the transport.
   *
   * @param <T> the type of the items
   */
  interface Receiver<T> {
    /** Called for each item that arrives. */
    void received(T item);

    /**
     * Called when the subscription has broken, so that the engine subscribes again. A transport
     * that restores its subscriptions by itself need not call this.
     */
    void lost();
  }
}
