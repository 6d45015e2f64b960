package dev.errand.rules;

import static dev.errand.rules.Constants.BUDGET;
import static dev.errand.rules.Constants.LOSSES_BEFORE_DEAD_LETTER;
import static dev.errand.rules.Constants.MAX_PRIORITY;
import static dev.errand.rules.Constants.PROMOTION_BUDGET;
import static dev.errand.rules.Constants.SESSION_BUDGET;
import static dev.errand.rules.Constants.SWEEP_BUDGET;
import static dev.errand.rules.Constants.SWEEP_DELAY;
import static dev.errand.rules.Constants.TIME_RANGE;
import static dev.errand.rules.Constants.UNKNOWN_TASK_TIMEOUT;
import static java.util.Objects.requireNonNull;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import dev.errand.RunState;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/**
 * Does what time has made due: recovering the runs of lost workers, expiry, promotion and
 * retention. Each method does a bounded amount, and leaves the rest to the next operation.
 */
final class Maintenance {
  private Maintenance() {}

  /** Takes back the runs of sessions whose lease has expired. */
  static void recover(Operation operation) {
    int budget = BUDGET;
    for (Storage.Entry lease : due(operation, Index.LEASES, SESSION_BUDGET)) {
      budget -= recoverSession(operation, Long.parseLong(lease.member()), budget);
    }
  }

  /**
   * Takes back up to {@code budget} runs of a session, and returns how many. Deletes the session
   * once it holds no run.
   */
  static int recoverSession(Operation operation, long session, int budget) {
    String name = Long.toString(session);
    int recovered = 0;
    for (String queue : requireNonNull(operation.storage.sessions().get(name)).queues) {
      for (Storage.Entry entry : held(operation, session, queue, budget - recovered)) {
        recoverRun(operation, operation.run(entry));
        recovered++;
      }
    }
    if (recovered < budget) {
      operation.storage.sessions().remove(name);
      operation.storage.remove(Index.LEASES, name);
    }
    return recovered;
  }

  /** The runs of one queue that a session holds, including cancelled ones. */
  static List<Storage.Entry> held(Operation operation, long session, String queue, int limit) {
    Storage.Entry from = new Storage.Entry(session * 2, "");
    return operation.storage.range(Index.running(queue), from, session * 2 + 1, limit);
  }

  /** Cancels the runs that did not start in time. */
  static void expire(Operation operation) {
    for (Storage.Entry entry : due(operation, Index.DEADLINES, BUDGET)) {
      RunRecord run = operation.run(entry);
      operation.indexer.unindex(run);
      operation.lifecycle.cancel(run, CancelReason.EXPIRED);
      operation.notice(run);
    }
  }

  /** Enqueues the scheduled runs that are due. */
  static void promote(Operation operation, List<String> queues) {
    int budget = Math.max(1, PROMOTION_BUDGET / queues.size());
    for (String queue : queues) {
      for (Storage.Entry entry : due(operation, Index.scheduled(queue), budget)) {
        RunRecord run = operation.run(entry);
        operation.indexer.unindex(run);
        operation.lifecycle.enqueue(run);
      }
    }
  }

  /** Deletes the runs that are past their retention. */
  static void sweep(Operation operation) {
    for (Storage.Entry entry : due(operation, Index.EXPIRY, SWEEP_BUDGET)) {
      RunRecord run = operation.run(entry);
      operation.indexer.unindex(run);
      operation.lifecycle.delete(run);
    }
  }

  /**
   * Records since when each lane of the queue has had no worker that knows its task, and fails the
   * runs that have waited for such a worker for too long.
   */
  static void checkUnknownTasks(Operation operation, String name, Set<String> tasks) {
    QueueRecord queue = operation.queue(name);
    for (Map.Entry<String, Long> lane : new TreeMap<>(queue.lanes).entrySet()) {
      long since = lane.getValue();
      boolean known = tasks.contains(lane.getKey().substring(1));
      if (!known && operation.storage.first(Index.lane(name, lane.getKey())) == null) {
        continue;
      }
      if (known || since == 0) {
        queue.lanes.put(lane.getKey(), known ? 0 : operation.now);
        operation.storage.queues().put(name, queue);
      } else if (operation.now - since >= UNKNOWN_TASK_TIMEOUT) {
        failUnknownTasks(operation, Index.lane(name, lane.getKey()));
      }
    }
  }

  /** When maintenance is next due for a worker on these queues, or {@code Long.MAX_VALUE}. */
  static long nextAt(Operation operation, List<String> queues, boolean recover) {
    long next = Long.MAX_VALUE;
    for (Index index : timers(queues, recover)) {
      Storage.Entry first = operation.storage.first(index);
      if (first != null) {
        boolean canWait = index.equals(Index.EXPIRY) && first.score() > operation.now;
        next = Math.min(next, first.score() + (canWait ? SWEEP_DELAY : 0));
      }
    }
    return Math.max(next, operation.now);
  }

  /** The indexes whose first score tells a worker on these queues when maintenance is due. */
  static List<Index> timers(List<String> queues, boolean recover) {
    List<Index> timers =
        new ArrayList<>(
            List.of(Index.DEADLINES, Index.GATE_TIMERS, Index.EXPIRY, Index.PROPAGATION));
    queues.forEach(queue -> timers.add(Index.scheduled(queue)));
    if (recover) {
      timers.add(Index.LEASES);
    }
    return timers;
  }

  private static List<Storage.Entry> due(Operation operation, Index index, int limit) {
    return operation.storage.take(List.of(index), operation.now, limit);
  }

  private static void recoverRun(Operation operation, RunRecord run) {
    operation.lifecycle.releaseFromSession(run);
    if (run.state.isEnded()) {
      operation.lifecycle.retain(run);
      return;
    }
    run.attempts--;
    run.losses++;
    if (run.losses >= LOSSES_BEFORE_DEAD_LETTER && run.successor == null) {
      operation.lifecycle.fail(run, FailureReason.WORKERS_LOST);
    } else {
      operation.lifecycle.requeue(run);
    }
    operation.notice(run);
  }

  private static void failUnknownTasks(Operation operation, Index lane) {
    int budget = BUDGET;
    for (long base = 0; base <= MAX_PRIORITY * TIME_RANGE; base += TIME_RANGE) {
      Storage.Entry from = new Storage.Entry(base, "");
      for (Storage.Entry entry :
          operation.storage.range(
              lane, from, base + operation.now - UNKNOWN_TASK_TIMEOUT, budget)) {
        // In a shared storage the run may have changed since the entry was read.
        RunRecord run = operation.find(entry.member());
        if (run != null && run.state == RunState.QUEUED && run.rank() == entry.score()) {
          operation.indexer.unindex(run);
          operation.lifecycle.fail(run, FailureReason.UNKNOWN_TASK);
          operation.notice(run);
        }
        budget--;
      }
    }
  }
}
