package dev.errand.spi;

import dev.errand.BackendException;
import dev.errand.spi.Transport.Message;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * Thrown by {@link Transport#send} when the broker confirmed only some of the messages, for example
 * because one queue is full. The engine then sends only the others again.
 */
public final class PartialSendException extends BackendException {
  private static final long serialVersionUID = 1L;

  private final transient Set<Message> confirmed =
      Collections.newSetFromMap(new IdentityHashMap<>());

  /**
   * Creates an exception with the message of its cause.
   *
   * @param confirmed the confirmed messages, as the same objects that {@code send} was given
   */
  public PartialSendException(BackendException cause, List<Message> confirmed) {
    super(String.valueOf(cause.getMessage()), cause);
    this.confirmed.addAll(confirmed);
  }

  /**
   * Returns whether the broker confirmed this message. An unconfirmed message may still have been
   * stored.
   */
  public boolean isConfirmed(Message message) {
    // A deserialized exception has no set.
    return confirmed != null && confirmed.contains(message);
  }
}
