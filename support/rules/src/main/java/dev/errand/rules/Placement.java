package dev.errand.rules;

import dev.errand.RunState;
import dev.errand.spi.Topic;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the indexes and the gates' counts true to the records. Every change of a run is a lift, an
 * edit and a lay, and both work from the record alone, so nothing is left behind or leaked.
 */
final class Placement {
  private final Step step;
  private final Set<Index> shrunkLanes = new HashSet<>();

  Placement(Step step) {
    this.step = step;
  }

  void lift(RunRecord run) {
    Index home = home(run);
    if (home != null) {
      step.ledger.remove(home, run.id);
      if (run.state == RunState.QUEUED) {
        shrunkLanes.add(home);
      }
    }
    if (run.hasDeadline()) {
      step.ledger.remove(Index.DEADLINES, run.id);
    }
    if (run.keepUntil > 0) {
      step.ledger.remove(Index.EXPIRY, run.id);
    }
    step.gates.count(run, -1);
    run.parkedAt = null;
  }

  void lay(RunRecord run) {
    Index home = home(run);
    if (run.state == RunState.SCHEDULED) {
      addTimer(Index.scheduled(run.queue), run.dueAt, run);
    } else if (home != null) {
      step.ledger.add(home, score(run), run.id);
    }
    if (run.state == RunState.QUEUED) {
      openLane(run);
    }
    if (run.hasDeadline()) {
      addTimer(Index.DEADLINES, run.expiresAt, run);
    }
    if (run.keepUntil > 0) {
      step.ledger.add(Index.EXPIRY, run.keepUntil, run.id);
    }
    step.gates.count(run, 1);
    step.ledger.runs().put(run.id, run);
    step.hint(Topic.CHANGED, run.id);
  }

  void closeEmptyLanes() {
    for (Index lane : shrunkLanes) {
      QueueRecord queue = step.queue(lane.owner());
      // In a shared ledger another step may be adding a run, so the lane only forgets its wait.
      boolean stays = step.ledger.isShared();
      if ((!stays || queue.lanes.getOrDefault(lane.part(), 0L) != 0)
          && step.ledger.first(lane) == null) {
        queue.lanes.compute(lane.part(), (name, since) -> stays ? Long.valueOf(0) : null);
        step.ledger.queues().put(lane.owner(), queue);
      }
    }
    shrunkLanes.clear();
  }

  private void openLane(RunRecord run) {
    QueueRecord queue = step.queue(run.queue);
    boolean opened = queue.lanes.putIfAbsent(run.lane(), 0L) == null;
    if (opened) {
      step.ledger.queues().put(run.queue, queue);
    }
    if (opened || step.ledger.isShared()) {
      step.hint(Topic.WORK, run.queue);
    }
  }

  private void addTimer(Index index, long time, RunRecord run) {
    Ledger.Entry first = step.ledger.isShared() ? null : step.ledger.first(index);
    if (first == null || time < first.score()) {
      step.hint(Topic.WORK, run.queue);
    }
    step.ledger.add(index, time, run.id);
  }

  private static @Nullable Index home(RunRecord run) {
    if (run.owner != 0) {
      return Index.running(run.queue);
    }
    return switch (run.state) {
      case SCHEDULED -> Index.scheduled(run.queue);
      case WAITING -> Index.waiting(run.queue);
      case QUEUED -> Index.lane(run.queue, run.lane());
      case FAILED -> run.handled ? null : Index.DEAD;
      default -> null;
    };
  }

  private static long score(RunRecord run) {
    if (run.owner != 0) {
      return run.owner * 2 + (run.state.isEnded() ? 1 : 0);
    }
    return switch (run.state) {
      case QUEUED -> run.rank();
      case FAILED -> run.endedAt;
      default -> run.dueAt;
    };
  }
}
