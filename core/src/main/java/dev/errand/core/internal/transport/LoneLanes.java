package dev.errand.core.internal.transport;

import dev.errand.Priority;
import dev.errand.spi.Transport;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Where the runs that must execute alone wait, a lane for each queue. A worker receives from one
 * only when it can start the run at once. So a message that returns there has lost its worker while
 * it executed, which a broker cannot say of a message in a window.
 */
final class LoneLanes {
  private static final long LOOK_NANOS = 100_000_000;

  private final List<Lane> lanes;
  private final Outbox outbox;

  /** Those that had a run at the last look, or have been sent one since. They take turns. */
  private final Set<Lane> stocked = new LinkedHashSet<>();

  private long lookedAt = System.nanoTime();

  LoneLanes(
      Transport transport,
      List<String> queues,
      Outbox outbox,
      Consumer<Parcel> onArrival,
      Runnable onLoss) {
    int priority = Priority.NORMAL.level();
    this.lanes =
        queues.stream()
            .map(queue -> new Lane(transport, queue, priority, true, onArrival, onLoss))
            .toList();
    this.outbox = outbox;
  }

  List<String> names() {
    return lanes.stream().map(lane -> lane.name).toList();
  }

  /** Takes in what the transport has said of the depths of {@link #names}. */
  void note(Map<String, Long> depths) {
    lanes.stream().filter(lane -> depths.getOrDefault(lane.name, 0L) > 0).forEach(stocked::add);
  }

  /** Sends a run to its lone lane. */
  void send(Parcel parcel) {
    outbox.sendAfter(parcel, 0);
    lanes.stream().filter(lane -> lane.queue.equals(parcel.lane.queue)).forEach(stocked::add);
  }

  /** Whether a run waits. Now and then it looks whether other workers have taken them all. */
  boolean haveRuns() {
    if (!stocked.isEmpty() && System.nanoTime() - lookedAt >= LOOK_NANOS) {
      stocked.removeIf(lane -> lane.ready() == 0);
      lookedAt = System.nanoTime();
    }
    return !stocked.isEmpty();
  }

  /** The lane whose turn it is, or null if none has a run. */
  @Nullable Lane next() {
    for (Lane lane : List.copyOf(stocked)) {
      boolean hasRun = lane.ready() > 0;
      lookedAt = System.nanoTime();
      stocked.remove(lane);
      if (hasRun) {
        stocked.add(lane);
        return lane;
      }
    }
    return null;
  }

  /** Stops receiving, and sends anew what was received and not claimed. */
  void handBack() {
    for (Lane lane : lanes) {
      lane.stop();
      lane.waiting.forEach(this::send);
      lane.waiting.clear();
    }
  }
}
