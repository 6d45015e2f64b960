package dev.errand.core.internal.transport;

import static dev.errand.core.internal.data.Features.needsStore;

import dev.errand.RunState;
import dev.errand.admin.QueueInfo;
import dev.errand.core.internal.broker.BrokerNames;
import dev.errand.spi.QueueStore;
import dev.errand.spi.Transport;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/**
 * The queues of a transport alone. A broker counts only the messages that are ready, and cannot
 * list them.
 *
 * @param used the queues that this client has submitted to
 */
record TransportQueueStore(Transport transport, WorkerRegistry registry, Set<String> used)
    implements QueueStore {
  @Override
  public Set<String> names() {
    Set<String> names = new HashSet<>(used);
    registry.live().forEach(worker -> names.addAll(worker.queues()));
    return names;
  }

  @Override
  public QueueInfo info(String queue) {
    long queued =
        transport.depth(BrokerNames.brokerQueues(queue)).values().stream()
            .mapToLong(Long::longValue)
            .sum();
    return new QueueInfo(queue, 0, 0, queued, 0, false, OptionalInt.empty(), Optional.empty());
  }

  @Override
  public void set(String queue, Setting setting, long value) {
    throw needsStore("Pausing or bounding a queue");
  }

  @Override
  public List<String> runs(String queue, RunState state, int limit) {
    throw needsStore("Listing or clearing the runs of a queue");
  }

  @Override
  public int discard(List<String> ids) {
    throw needsStore("Clearing a queue");
  }
}
