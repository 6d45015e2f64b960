package dev.errand.core.internal.wakeup;

import dev.errand.Subscription;
import dev.errand.core.internal.broker.Broadcasts;
import dev.errand.spi.HintListener;
import dev.errand.spi.NewRun;
import dev.errand.spi.Topic;
import dev.errand.spi.Transport;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Sends and receives wake-ups. Each names a queue in which a worker may now find a run. */
final class WakeUps implements AutoCloseable {
  private static final String TOPIC = "wake";

  /** No queue has this name. As a wake-up, it wakes the workers of every queue. */
  private static final String ANY_QUEUE = "";

  private final Transport transport;
  private final Broadcasts broadcasts;

  /** The queues of this client's workers. */
  private final Set<String> served = ConcurrentHashMap.newKeySet();

  /** Takes ownership of the transport, which {@link #close} closes. */
  WakeUps(Transport transport) {
    this.transport = transport;
    this.broadcasts = new Broadcasts(transport, TOPIC);
  }

  void send(String queue) {
    broadcasts.send(queue);
  }

  void send(List<NewRun> runs) {
    runs.stream().map(NewRun::queue).distinct().forEach(broadcasts::send);
  }

  void sendToAll() {
    broadcasts.send(ANY_QUEUE);
  }

  void addServed(List<String> queues) {
    served.addAll(queues);
  }

  /** Passes wake-ups on as hints of {@link Topic#WORK}. */
  Subscription listen(HintListener listener) {
    Runnable wakeAll =
        () -> {
          if (!served.isEmpty()) {
            listener.hinted(List.copyOf(served));
          }
        };
    return broadcasts.listen(
        queue -> {
          if (queue.equals(ANY_QUEUE)) {
            wakeAll.run();
          } else {
            listener.hinted(List.of(queue));
          }
        },
        wakeAll);
  }

  @Override
  public void close() {
    try (transport) {
      broadcasts.close();
    }
  }
}
