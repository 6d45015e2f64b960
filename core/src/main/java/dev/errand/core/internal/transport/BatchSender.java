package dev.errand.core.internal.transport;

import dev.errand.BackendException;
import dev.errand.spi.PartialSendException;
import dev.errand.spi.Transport.Message;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Sends many messages, with only a bounded number of their bytes in memory at a time. */
final class BatchSender {
  static final long MAX_BYTES = 4 << 20;

  private BatchSender() {}

  /**
   * Sends a message for each item, and stops after the first batch that fails.
   *
   * @param items afterwards holds only the items whose message was not confirmed
   * @return the failure, or null if all were confirmed
   */
  static <T> @Nullable BackendException send(
      Consumer<List<Message>> send,
      List<T> items,
      Function<T, Message> toMessage,
      Consumer<T> onConfirm) {
    List<T> left = new ArrayList<>();
    BackendException failure = null;
    int next = 0;
    while (next < items.size() && failure == null) {
      List<Message> batch = new ArrayList<>();
      try {
        for (long bytes = 0; bytes < MAX_BYTES && next + batch.size() < items.size(); ) {
          Message message = toMessage.apply(items.get(next + batch.size()));
          batch.add(message);
          bytes += message.body().length;
        }
        send.accept(batch);
      } catch (BackendException e) {
        failure = e;
      }
      for (Message message : batch) {
        T item = items.get(next++);
        if (failure == null
            || (failure instanceof PartialSendException partial && partial.isConfirmed(message))) {
          onConfirm.accept(item);
        } else {
          left.add(item);
        }
      }
    }
    left.addAll(items.subList(next, items.size()));
    items.clear();
    items.addAll(left);
    return failure;
  }
}
