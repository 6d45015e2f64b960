package dev.errand.rules;

import static dev.errand.rules.Constants.CHILD_OPEN;
import static dev.errand.rules.Constants.QUARANTINED_LANE;
import static dev.errand.spi.InspectionStore.MOST_EXAMINED;
import static dev.errand.spi.InspectionStore.MOST_NAMED;
import static java.util.Objects.requireNonNull;

import dev.errand.RunState;
import dev.errand.rules.Storage.Entry;
import dev.errand.spi.Gate;
import dev.errand.spi.Gate.Kind;
import dev.errand.spi.InspectionStore.ClosedGate;
import dev.errand.spi.InspectionStore.Standing;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** Finds what one pending run waits for. It writes nothing. */
final class StandingReader {
  private final Operation operation;
  private final RunRecord run;
  private int budget = MOST_EXAMINED;

  StandingReader(Operation operation, RunRecord run) {
    this.operation = operation;
    this.run = run;
  }

  Standing read() {
    List<Entry> children =
        run.suspended
            ? operation.storage.upTo(Index.children(run.id), CHILD_OPEN, MOST_NAMED)
            : List.of();
    String holder =
        run.key == null ? null : operation.storage.busyKeys().get(run.task + '\n' + run.key);
    return new Standing(
        run.state,
        run.lane().startsWith(QUARANTINED_LANE),
        run.suspended,
        children.stream().map(Entry::member).toList(),
        run.unmet,
        dependencies(),
        holder,
        closedGates(),
        run.state == RunState.QUEUED ? ahead() : 0);
  }

  private List<String> dependencies() {
    run.dependsOn.stream().limit(MOST_EXAMINED).forEach(operation.storage.runs()::preload);
    return run.dependsOn.stream()
        .limit(MOST_EXAMINED)
        .map(operation::find)
        .filter(other -> other != null && other.state != RunState.SUCCEEDED)
        .map(other -> requireNonNull(other).id)
        .limit(Math.min(run.unmet, MOST_NAMED))
        .toList();
  }

  private int ahead() {
    Entry own = new Entry(run.rank(), run.id);
    int ahead = 0;
    for (Index lane : lanes(run.queue)) {
      if (ahead <= MOST_EXAMINED) {
        for (Entry entry : operation.storage.upTo(lane, own.score(), MOST_EXAMINED + 1 - ahead)) {
          ahead += entry.compareTo(own) < 0 ? 1 : 0;
        }
      }
    }
    return ahead;
  }

  private List<ClosedGate> closedGates() {
    List<ClosedGate> closed = new ArrayList<>();
    for (Gate spec : run.gates) {
      GateRecord gate = operation.storage.gates().get(spec.name());
      if (gate != null
          && (spec.equals(run.parkedAt)
              || (spec.kind() == Kind.BREAKER && gate.room(operation.now) <= 0))) {
        closed.add(
            new ClosedGate(spec, gate.held, gate.nextRoomAt(operation.now), holders(spec, gate)));
      }
    }
    return closed;
  }

  /**
   * A gate stores only the number of its holders, so this searches the indexes that they can be in.
   */
  private List<String> holders(Gate spec, GateRecord gate) {
    if (spec.kind() == Kind.RATE) {
      return List.of();
    }
    Set<String> queues = new LinkedHashSet<>(List.of(run.queue));
    queues.addAll(new TreeSet<>(operation.storage.queues().names()));
    List<Index> places = new ArrayList<>(queues.stream().map(Index::running).toList());
    if (spec.kind() == Kind.TURN) {
      for (String queue : queues) {
        places.addAll(lanes(queue));
        places.addAll(List.of(Index.scheduled(queue), Index.waiting(queue)));
      }
    }
    List<String> holders = new ArrayList<>();
    search(places, spec, gate.held, holders);
    for (GateRecord.WaitQueue waitQueue : gate.waitQueues) {
      String lane = waitQueue.name.substring(1, waitQueue.name.indexOf('\n'));
      search(List.of(Index.lane(waitQueue.queue, lane)), spec, waitQueue.reserved, holders);
    }
    Entry barrier = Gates.isScope(spec) ? operation.storage.first(Index.order(spec.name())) : null;
    if (barrier != null && !barrier.member().equals(run.id) && holders.size() < MOST_NAMED) {
      holders.add(barrier.member());
    }
    return holders;
  }

  private void search(List<Index> places, Gate spec, int count, List<String> holders) {
    int goal = Math.min(MOST_NAMED, holders.size() + count);
    for (int i = 0; i < places.size() && holders.size() < goal && budget > 0; i++) {
      List<Entry> entries = operation.storage.upTo(places.get(i), Long.MAX_VALUE, budget);
      entries.forEach(entry -> operation.storage.runs().preload(entry.member()));
      for (int at = 0; at < entries.size() && holders.size() < goal; at++, budget--) {
        RunRecord other = operation.find(entries.get(at).member());
        if (other != null
            && (spec.kind() != Kind.TURN || other.hasTurn)
            && other.gates.stream().anyMatch(candidate -> candidate.name().equals(spec.name()))
            && !other.id.equals(run.id)
            && !holders.contains(other.id)) {
          holders.add(other.id);
        }
      }
    }
  }

  private List<Index> lanes(String queue) {
    return operation.queue(queue).lanes.keySet().stream()
        .map(lane -> Index.lane(queue, lane))
        .toList();
  }
}
