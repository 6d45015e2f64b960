package dev.errand.rules;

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
 * What time makes due. Each chore does a bounded part, and leaves the rest to the next operation.
 */
final class Maintenance {
  private static final int LOSSES_BEFORE_DEAD_LETTER = 5;
  private static final long UNKNOWN_TASK_TIMEOUT = 3_600_000;

  /** Sweeping is never urgent, so it waits until there is a batch. */
  private static final long SWEEP_DELAY = 1000;

  private Maintenance() {}

  /** Takes back the runs of sessions whose lease has expired. */
  static void recover(Operation operation) {
    int budget = Operation.BUDGET;
    for (Storage.Entry lease : due(operation, Index.LEASES, 10)) {
      budget -= recoverSession(operation, Long.parseLong(lease.member()), budget);
    }
  }

  /** Takes back up to {@code budget} runs of a session, and deletes it once it has none. */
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

  static List<Storage.Entry> held(Operation operation, long session, String queue, int limit) {
    Storage.Entry from = new Storage.Entry(session * 2, "");
    return operation.storage.range(Index.running(queue), from, session * 2 + 1, limit);
  }

  /** Cancels the runs that did not start in time. */
  static void expire(Operation operation) {
    for (Storage.Entry entry : due(operation, Index.DEADLINES, Operation.BUDGET)) {
      RunRecord run = operation.run(entry);
      operation.indexer.unindex(run);
      operation.lifecycle.cancel(run, CancelReason.EXPIRED);
      operation.notice(run);
    }
  }

  /** Moves on the scheduled runs that are due. */
  static void promote(Operation operation, List<String> queues) {
    int budget = Math.max(1, 2 * Operation.BUDGET / queues.size());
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
    for (Storage.Entry entry : due(operation, Index.EXPIRY, 4 * Operation.BUDGET)) {
      RunRecord run = operation.run(entry);
      operation.indexer.unindex(run);
      operation.lifecycle.delete(run);
    }
  }

  /** Notes which lanes of a queue the worker cannot take, and fails runs that nobody could. */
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

  /** When a worker on these queues next has a chore. */
  static long nextAt(Operation operation, List<String> queues, boolean recover) {
    long next = Long.MAX_VALUE;
    for (Index index : timers(queues, recover)) {
      Storage.Entry first = operation.storage.first(index);
      if (first != null) {
        boolean relaxed = index.equals(Index.EXPIRY) && first.score() > operation.now;
        next = Math.min(next, first.score() + (relaxed ? SWEEP_DELAY : 0));
      }
    }
    return Math.max(next, operation.now);
  }

  /** The indexes in which a worker on these queues finds its chores. */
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
    int budget = Operation.BUDGET;
    for (long base = 0; base < 10 * RunRecord.TIME_RANGE; base += RunRecord.TIME_RANGE) {
      Storage.Entry from = new Storage.Entry(base, "");
      for (Storage.Entry entry :
          operation.storage.range(
              lane, from, base + operation.now - UNKNOWN_TASK_TIMEOUT, budget)) {
        // In a shared storage the run may have moved on since the entry was read.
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
