package dev.errand.core.internal.worker;

import dev.errand.core.internal.platform.Timers;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import java.time.Duration;

/**
 * Decides a worker's next {@link WorkerAction}, from its {@link WorkerState} and from the replies
 * so far. It sends nothing and reads no clock: every time is a {@link System#nanoTime} that the
 * caller gives. Only the worker's own thread uses it.
 */
final class WorkerPlanner {
  private static final long MILLIS = 1_000_000;

  /** A prefetched run that has not started within this time is handed back. */
  static final long HAND_BACK_NANOS = 100 * MILLIS;

  private static final long MAX_HEARTBEAT_NANOS = 5000 * MILLIS;
  private static final long REPORT_NANOS = 100 * MILLIS;
  private static final long DRAIN_CHECK_NANOS = 200 * MILLIS;

  /**
   * A worker that has been full for this long sends an early heartbeat, since {@code Admin.explain}
   * relies on it.
   */
  private static final long FULL_NANOS = 200 * MILLIS;

  private final ClaimSizer sizer;
  private final ClaimPause pause;
  private final long heartbeatNanos;

  private Backlog backlog = Backlog.EMPTY;
  private boolean holdsQuarantinedRun;
  private boolean publishedAsFull;

  /**
   * When the last heartbeat was sent. The next two fields are the times of the last exchange and of
   * the last progress report.
   */
  private long heartbeatAt;

  private long exchangeAt;
  private long reportAt;

  /** The earliest time at which this worker may recover the runs of lost workers. */
  private long recoverFrom;

  WorkerPlanner(Duration lease, ClaimSizer sizer, ClaimPause pause, long now) {
    this.sizer = sizer;
    this.pause = pause;
    this.heartbeatNanos = Math.min(Timers.nanos(lease) / 3, MAX_HEARTBEAT_NANOS);
    this.heartbeatAt = now;
    this.exchangeAt = now;
    this.reportAt = now;
    this.recoverFrom = now;
  }

  WorkerAction next(WorkerState state, long now) {
    long untilHeartbeat = state.heartbeatRequested() ? 0 : nextHeartbeatAt(state) - now;
    // An exchange follows each heartbeat, so heartbeats cannot starve exchanges on a slow
    // connection.
    if (backlog == Backlog.UNKNOWN) {
      untilHeartbeat = Long.MAX_VALUE;
    } else if (untilHeartbeat <= 0) {
      return new WorkerAction.SendHeartbeat();
    }
    long paused = state.claiming() ? pause.remaining(now) : 0;
    long batching = state.notStarted() > 0 ? exchangeAt + sizer.batchNanos() - now : 0;
    long wait = paused > 0 ? paused : batching > 0 ? batching : untilExchange(state, now);
    if (wait > 0) {
      return new WorkerAction.Wait(Math.min(wait, untilHeartbeat), batching > 0);
    }
    return new WorkerAction.SendExchange(
        state.hasReports() && now - reportAt >= REPORT_NANOS, now - recoverFrom >= 0);
  }

  /** How many runs to claim, for a worker that has this many unfinished. */
  int runsToClaim(boolean claiming, int concurrency, int unfinished, long now) {
    boolean quarantined = holdsQuarantinedRun && unfinished > 0;
    return claiming && !quarantined ? sizer.runsToClaim(concurrency, unfinished, now) : 0;
  }

  void heartbeatAnswered(WorkerState state, long sentAt) {
    heartbeatAt = sentAt;
    publishedAsFull = state.isFull();
    backlog = Backlog.UNKNOWN;
  }

  void exchangeAnswered(
      WorkerAction.SendExchange sent, Exchange request, Exchange.Reply reply, long now) {
    exchangeAt = now;
    reportAt = sent.withReports() ? now : reportAt;
    holdsQuarantinedRun =
        (holdsQuarantinedRun && !request.emptyHanded())
            || reply.claims().stream().anyMatch(Claim::alone);
    sizer.quarantinedRunWaits(reply.loneRunWaits(), now);
    if (reply.nextAt() <= reply.now()) {
      backlog = Backlog.WORK_LEFT_UNDONE;
    } else if (holdsQuarantinedRun
        || reply.claims().size() == request.shares().stream().mapToInt(Integer::intValue).sum()) {
      backlog = Backlog.MORE_RUNS;
    } else {
      backlog = Backlog.EMPTY;
    }
  }

  /**
   * Delays recovery after a failed request: after an outage the other workers need time to renew
   * their leases, as this one does.
   */
  void requestFailed(long now) {
    recoverFrom = now + 2 * heartbeatNanos;
  }

  boolean holdsQuarantinedRun() {
    return holdsQuarantinedRun;
  }

  private long nextHeartbeatAt(WorkerState state) {
    long regular = heartbeatAt + heartbeatNanos;
    long early = exchangeAt + FULL_NANOS;
    return state.isFull() && !publishedAsFull && early - regular < 0 ? early : regular;
  }

  private long untilExchange(WorkerState state, long now) {
    boolean worthAsking =
        switch (backlog) {
          case UNKNOWN, WORK_LEFT_UNDONE -> true;
          case MORE_RUNS ->
              runsToClaim(state.claiming(), state.concurrency(), state.held(), now) > 0;
          case EMPTY -> false;
        };
    if (worthAsking || state.exchangeRequested() || state.hasSettlements()) {
      return 0;
    }
    long wait = state.notStarted() > 0 ? HAND_BACK_NANOS / 4 : Long.MAX_VALUE;
    if (state.hasReports()) {
      wait = Math.min(wait, reportAt + REPORT_NANOS - now);
    }
    if (state.claiming() && sizer.isDraining(now)) {
      wait = Math.min(wait, exchangeAt + DRAIN_CHECK_NANOS - now);
    }
    return wait;
  }

  /** What the store has for this worker, as far as the last reply shows. */
  private enum Backlog {
    /** The last request was a heartbeat, whose reply says nothing about queued runs. */
    UNKNOWN,
    /** The store stopped at one of its bounds, and asked to be called again. */
    WORK_LEFT_UNDONE,
    /** The store gave as many runs as were asked for, so it may have more. */
    MORE_RUNS,
    /** The store had no more runs. A hint or a timer will say when that changes. */
    EMPTY
  }
}
