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

/** What time makes due. Each chore does a bounded part, and leaves the rest to the next step. */
final class Chores {
  private static final int LOSSES_TO_FAIL = 5;
  private static final long TAKER_PATIENCE = 3_600_000;

  /** Sweeping is never urgent, so it waits until there is a batch. */
  private static final long SWEEP_DELAY = 1000;

  private Chores() {}

  /** Takes back the runs of sessions whose lease has expired. */
  static void recover(Step step) {
    int budget = Step.BUDGET;
    for (Ledger.Entry lease : due(step, Index.LEASES, 10)) {
      budget -= reap(step, Long.parseLong(lease.member()), budget);
    }
  }

  /** Takes back up to {@code budget} runs of a session, and deletes it once it has none. */
  static int reap(Step step, long session, int budget) {
    String name = Long.toString(session);
    int reaped = 0;
    for (String queue : requireNonNull(step.ledger.sessions().get(name)).queues) {
      for (Ledger.Entry entry : held(step, session, queue, budget - reaped)) {
        lose(step, step.run(entry));
        reaped++;
      }
    }
    if (reaped < budget) {
      step.ledger.sessions().remove(name);
      step.ledger.remove(Index.LEASES, name);
    }
    return reaped;
  }

  static List<Ledger.Entry> held(Step step, long session, String queue, int limit) {
    Ledger.Entry from = new Ledger.Entry(session * 2, "");
    return step.ledger.range(Index.running(queue), from, session * 2 + 1, limit);
  }

  /** Cancels the runs that did not start in time. */
  static void expire(Step step) {
    for (Ledger.Entry entry : due(step, Index.DEADLINES, Step.BUDGET)) {
      RunRecord run = step.run(entry);
      step.placement.lift(run);
      step.lifecycle.cancel(run, CancelReason.EXPIRED);
      step.notice(run);
    }
  }

  /** Moves on the scheduled runs that are due. */
  static void promote(Step step, List<String> queues) {
    int budget = Math.max(1, 2 * Step.BUDGET / queues.size());
    for (String queue : queues) {
      for (Ledger.Entry entry : due(step, Index.scheduled(queue), budget)) {
        RunRecord run = step.run(entry);
        step.placement.lift(run);
        step.lifecycle.enqueue(run);
      }
    }
  }

  /** Deletes the runs that are past their retention. */
  static void sweep(Step step) {
    for (Ledger.Entry entry : due(step, Index.EXPIRY, 4 * Step.BUDGET)) {
      RunRecord run = step.run(entry);
      step.placement.lift(run);
      step.lifecycle.delete(run);
    }
  }

  /** Notes which lanes of a queue the worker cannot take, and fails runs that nobody could. */
  static void findTakers(Step step, String name, Set<String> tasks) {
    QueueRecord queue = step.queue(name);
    for (Map.Entry<String, Long> lane : new TreeMap<>(queue.lanes).entrySet()) {
      long since = lane.getValue();
      boolean known = tasks.contains(lane.getKey().substring(1));
      if (!known && step.ledger.first(Index.lane(name, lane.getKey())) == null) {
        continue;
      }
      if (known || since == 0) {
        queue.lanes.put(lane.getKey(), known ? 0 : step.now);
        step.ledger.queues().put(name, queue);
      } else if (step.now - since >= TAKER_PATIENCE) {
        failUntaken(step, Index.lane(name, lane.getKey()));
      }
    }
  }

  /** When a worker on these queues next has a chore. */
  static long nextAt(Step step, List<String> queues, boolean recover) {
    long next = Long.MAX_VALUE;
    for (Index index : timers(queues, recover)) {
      Ledger.Entry first = step.ledger.first(index);
      if (first != null) {
        boolean relaxed = index.equals(Index.EXPIRY) && first.score() > step.now;
        next = Math.min(next, first.score() + (relaxed ? SWEEP_DELAY : 0));
      }
    }
    return Math.max(next, step.now);
  }

  /** The indexes in which a worker on these queues finds its chores. */
  static List<Index> timers(List<String> queues, boolean recover) {
    List<Index> timers =
        new ArrayList<>(List.of(Index.DEADLINES, Index.GATE_TIMERS, Index.EXPIRY, Index.NEWS));
    queues.forEach(queue -> timers.add(Index.scheduled(queue)));
    if (recover) {
      timers.add(Index.LEASES);
    }
    return timers;
  }

  private static List<Ledger.Entry> due(Step step, Index index, int limit) {
    return step.ledger.take(List.of(index), step.now, limit);
  }

  private static void lose(Step step, RunRecord run) {
    step.lifecycle.letGo(run);
    if (run.state.isEnded()) {
      step.lifecycle.retain(run);
      return;
    }
    run.attempts--;
    run.losses++;
    if (run.losses >= LOSSES_TO_FAIL && run.successor == null) {
      step.lifecycle.fail(run, FailureReason.WORKERS_LOST);
    } else {
      step.lifecycle.goOn(run);
    }
    step.notice(run);
  }

  private static void failUntaken(Step step, Index lane) {
    int budget = Step.BUDGET;
    for (long base = 0; base < 10 * RunRecord.TIME_RANGE; base += RunRecord.TIME_RANGE) {
      Ledger.Entry from = new Ledger.Entry(base, "");
      for (Ledger.Entry entry :
          step.ledger.range(lane, from, base + step.now - TAKER_PATIENCE, budget)) {
        // In a shared ledger the run may have moved on since the entry was read.
        RunRecord run = step.find(entry.member());
        if (run != null && run.state == RunState.QUEUED && run.rank() == entry.score()) {
          step.placement.lift(run);
          step.lifecycle.fail(run, FailureReason.UNKNOWN_TASK);
          step.notice(run);
        }
        budget--;
      }
    }
  }
}
