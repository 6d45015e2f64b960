package dev.errand.spi;

import dev.errand.BackendException;
import dev.errand.spi.Transport.Message;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;

/**
 * A {@link Transport#send} failed after the broker had confirmed some of its messages, as when one
 * queue is full. The engine sends only the others again.
 */
public final class PartialSendException extends BackendException {
  private static final long serialVersionUID = 1L;

  private final transient Set<Message> confirmed =
      Collections.newSetFromMap(new IdentityHashMap<>());

  /**
   * Makes one with the message of its cause.
   *
   * @param confirmed the same objects that {@code send} was given
   */
  public PartialSendException(BackendException cause, List<Message> confirmed) {
    super(String.valueOf(cause.getMessage()), cause);
    this.confirmed.addAll(confirmed);
  }

  /** Whether the broker has stored this message. If not, it still may have. */
  public boolean isConfirmed(Message message) {
    // A deserialized exception has no set.
    return confirmed != null && confirmed.contains(message);
  }
}
