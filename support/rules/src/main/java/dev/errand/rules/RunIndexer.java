package dev.errand.rules;

import dev.errand.RunState;
import dev.errand.spi.Topic;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the indexes and the gates' counts in line with the records. To change a run, {@link
 * #unindex} it, edit it, and {@link #index} it again. Both methods work from the record alone, so
 * no transition needs to know which index entries and gate counts the run had, and none can leak
 * one.
 */
final class RunIndexer {
  private final Operation operation;
  private final Set<Index> lanesWithRemovals = new HashSet<>();

  RunIndexer(Operation operation) {
    this.operation = operation;
  }

  void unindex(RunRecord run) {
    Index stateIndex = stateIndex(run);
    if (stateIndex != null) {
      operation.storage.remove(stateIndex, run.id);
      if (run.state == RunState.QUEUED) {
        lanesWithRemovals.add(stateIndex);
      }
    }
    if (run.hasDeadline()) {
      operation.storage.remove(Index.DEADLINES, run.id);
    }
    if (run.keepUntil > 0) {
      operation.storage.remove(Index.EXPIRY, run.id);
    }
    operation.gates.count(run, -1);
    run.parkedAt = null;
  }

  /** Adds the run to its indexes and its gates' counts, and stores it. */
  void index(RunRecord run) {
    Index stateIndex = stateIndex(run);
    if (run.state == RunState.SCHEDULED) {
      addTimer(Index.scheduled(run.queue), run.dueAt, run);
    } else if (stateIndex != null) {
      operation.storage.add(stateIndex, score(run), run.id);
    }
    if (run.state == RunState.QUEUED) {
      openLane(run);
    }
    if (run.hasDeadline()) {
      addTimer(Index.DEADLINES, run.expiresAt, run);
    }
    if (run.keepUntil > 0) {
      operation.storage.add(Index.EXPIRY, run.keepUntil, run.id);
    }
    operation.gates.count(run, 1);
    operation.storage.runs().put(run.id, run);
    operation.hint(Topic.CHANGED, run.id);
  }

  void closeEmptyLanes() {
    for (Index lane : lanesWithRemovals) {
      QueueRecord queue = operation.queue(lane.owner());
      // In a shared storage another operation may be adding a run, so an empty lane is kept. Only
      // its value is reset: the time since which no worker has known the lane's task.
      boolean stays = operation.storage.isShared();
      if ((!stays || queue.lanes.getOrDefault(lane.part(), 0L) != 0)
          && operation.storage.first(lane) == null) {
        queue.lanes.compute(lane.part(), (name, since) -> stays ? Long.valueOf(0) : null);
        operation.storage.queues().put(lane.owner(), queue);
      }
    }
    lanesWithRemovals.clear();
  }

  private void openLane(RunRecord run) {
    QueueRecord queue = operation.queue(run.queue);
    boolean opened = queue.lanes.putIfAbsent(run.lane(), 0L) == null;
    if (opened) {
      operation.storage.queues().put(run.queue, queue);
    }
    if (opened || operation.storage.isShared()) {
      operation.hint(Topic.WORK, run.queue);
    }
  }

  private void addTimer(Index index, long time, RunRecord run) {
    Storage.Entry first = operation.storage.isShared() ? null : operation.storage.first(index);
    if (first == null || time < first.score()) {
      operation.hint(Topic.WORK, run.queue);
    }
    operation.storage.add(index, time, run.id);
  }

  private static @Nullable Index stateIndex(RunRecord run) {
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

  /** A held run's score is twice its session's number, plus 1 if the run has ended while held. */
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
