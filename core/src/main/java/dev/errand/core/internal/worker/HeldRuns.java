package dev.errand.core.internal.worker;

import static java.util.Objects.requireNonNull;

import dev.errand.RunEvent;
import dev.errand.RunState;
import dev.errand.core.internal.attempt.Attempt;
import dev.errand.core.internal.attempt.Interrupter;
import dev.errand.core.internal.engine.Engine;
import dev.errand.internal.TestHarness;
import dev.errand.internal.Text;
import dev.errand.spi.Exchange;
import dev.errand.spi.Settlement;
import dev.errand.spi.WorkerSession;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The runs that a worker holds, from their claim to their settlement. Handlers' threads only add to
 * its two queues; all else is for the worker's own thread.
 */
final class HeldRuns {
  private static final Logger LOG = LoggerFactory.getLogger(HeldRuns.class);
  private static final long MAX_SETTLEMENT_BYTES = 8 << 20;
  private static final long IGNORED_INTERRUPT_NANOS = 1_000_000_000;

  private final Engine engine;
  private final ClaimSizer sizer;
  private final Map<String, Attempt> byId = new HashMap<>();

  /** Includes attempts whose lease was lost: their run can be claimed again while they execute. */
  private final Set<Attempt> all = new HashSet<>();

  private final Queue<Attempt> finished = new ConcurrentLinkedQueue<>();
  private final Queue<Attempt> progressed = new ConcurrentLinkedQueue<>();

  /**
   * Runs that the store records as held by this worker, which never received them. They are handed
   * back.
   */
  private final Deque<String> unknownRuns = new ArrayDeque<>();

  HeldRuns(Engine engine, ClaimSizer sizer) {
    this.engine = engine;
    this.sizer = sizer;
  }

  void add(Attempt attempt) {
    all.add(attempt);
    Attempt older = byId.put(attempt.runId(), attempt);
    if (older != null) {
      older.interrupter.stop(Interrupter.Reason.LEASE_LOST);
    }
  }

  /** Queues the attempt's settlement, unless it already has one. */
  void finish(Attempt attempt, Settlement settlement) {
    synchronized (attempt) {
      if (attempt.settlement != null) {
        return;
      }
      attempt.settlement = settlement;
    }
    finished.add(attempt);
  }

  void progressed(Attempt attempt) {
    progressed.add(attempt);
  }

  int size() {
    return all.size();
  }

  Map<String, Integer> countByTask() {
    Map<String, Integer> counts = new TreeMap<>();
    all.forEach(attempt -> counts.merge(attempt.task(), 1, Integer::sum));
    return counts;
  }

  /** Whether nothing is held, but for attempts that wait for a test's virtual time. */
  boolean isIdle() {
    TestHarness harness = engine.harness;
    return all.isEmpty()
        || (harness != null && all.stream().allMatch(attempt -> harness.isAsleep(attempt.context)));
  }

  boolean hasSettlements() {
    return !finished.isEmpty() || !unknownRuns.isEmpty();
  }

  boolean hasReports() {
    return !progressed.isEmpty();
  }

  /** Takes as much as one exchange may carry. */
  Batch takeBatch(boolean withReports) {
    Batch batch = new Batch(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    long bytes = 0;
    while (batch.attempts.size() < Exchange.MOST
        && bytes < MAX_SETTLEMENT_BYTES
        && !finished.isEmpty()) {
      Attempt attempt = finished.remove();
      Settlement settlement = requireNonNull(attempt.settlement);
      all.remove(attempt);
      byId.remove(attempt.runId(), attempt);
      if (attempt.handlerNanos >= 0) {
        sizer.finished(attempt.handlerNanos, attempt.claim.payload().length);
      }
      batch.attempts.add(attempt);
      batch.settlements.add(settlement);
      batch.report(attempt);
      bytes += settlement instanceof Settlement.Succeeded succeeded ? succeeded.result().length : 0;
    }
    while (batch.settlements.size() < Exchange.MOST && !unknownRuns.isEmpty()) {
      batch.settlements.add(new Settlement.Released(unknownRuns.remove(), Settlement.ANY_TOKEN, 0));
    }
    // The count is fixed first, since a handler that reports in a tight loop is queued again at
    // once.
    for (int left = withReports ? progressed.size() : 0;
        left > 0 && batch.reports.size() < Exchange.MOST;
        left--) {
      batch.report(progressed.remove());
    }
    return batch;
  }

  /** Tells the listeners what came of a batch. */
  void settled(Batch batch, List<Optional<RunState>> states) {
    for (int i = 0; i < batch.attempts.size(); i++) {
      Attempt attempt = batch.attempts.get(i);
      if (states.get(i).isPresent()) {
        announce(attempt, batch.settlements.get(i), states.get(i).get());
      } else if (!attempt.interrupter.isStopped()) {
        LOG.warn(
            "The outcome of run {} was discarded: it was cancelled, deleted, or given to another worker.",
            attempt.runId());
        engine.metrics.countProblem("discarded_outcomes");
      }
    }
  }

  void cancel(String id) {
    Attempt attempt = byId.get(id);
    if (attempt != null && !attempt.interrupter.isStopped()) {
      attempt.interrupter.stop(Interrupter.Reason.CANCEL);
    }
  }

  /** Makes what the worker holds agree with what the store says that it holds. */
  void reconcile(WorkerSession.Holdings stored) {
    stored.stopped().forEach(this::cancel);
    unknownRuns.clear();
    stored.held().stream().filter(id -> !byId.containsKey(id)).forEach(unknownRuns::add);
    for (Attempt attempt : all) {
      if (!stored.held().contains(attempt.runId()) && !attempt.interrupter.isStopped()) {
        LOG.warn(
            "This worker has lost run {}: its lease expired, or the run was deleted.",
            attempt.runId());
        engine.metrics.countProblem("lost_runs");
        attempt.interrupter.stop(Interrupter.Reason.LEASE_LOST);
      }
      attempt
          .interrupter
          .stackIfIgnoredFor(IGNORED_INTERRUPT_NANOS)
          .ifPresent(stack -> reportIgnored(attempt, stack));
    }
  }

  /** Interrupts every handler, and hands its run back without waiting for it. */
  void abandon() {
    for (Attempt attempt : all) {
      finish(attempt, attempt.release(0));
      attempt.interrupter.stop(Interrupter.Reason.SHUTDOWN);
    }
  }

  private void reportIgnored(Attempt attempt, List<String> stack) {
    engine.metrics.countProblem("ignored_interrupts");
    LOG.warn(
        "The handler of run {} of {} ignores its interrupt, and keeps the run's key and limits.\n\tat {}",
        attempt.runId(),
        Text.quote(attempt.task()),
        String.join("\n\tat ", stack));
  }

  private void announce(Attempt attempt, Settlement settlement, RunState state) {
    RunEvent.Kind kind;
    String reason = "";
    if (state == RunState.SUCCEEDED) {
      kind = RunEvent.Kind.SUCCEEDED;
    } else if (settlement instanceof Settlement.Failed failed) {
      kind = RunEvent.Kind.FAILED;
      reason = failed.reason().name();
    } else if (state == RunState.CANCELLED) {
      engine.announce(RunEvent.Kind.CANCELLED, List.of(attempt.runId()));
      return;
    } else if (settlement instanceof Settlement.Retried) {
      kind = RunEvent.Kind.RETRYING;
    } else if (settlement instanceof Settlement.Released) {
      kind = RunEvent.Kind.HANDED_BACK;
    } else {
      return;
    }
    engine.events.emit(
        kind,
        attempt.runId(),
        attempt.task(),
        attempt.queue(),
        attempt.number(),
        reason,
        attempt.failure);
  }

  /** What one exchange carries. The first settlements are those of the attempts, in order. */
  record Batch(
      List<Attempt> attempts, List<Settlement> settlements, List<Exchange.Report> reports) {
    boolean leavesRunToOthers() {
      return attempts.stream().anyMatch(attempt -> attempt.leftToOthers);
    }

    private void report(Attempt attempt) {
      Exchange.Report report = attempt.takeReport();
      if (report != null) {
        reports.add(report);
      }
    }
  }
}
