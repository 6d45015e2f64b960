package dev.errand.rules;

import static dev.errand.rules.Constants.BUDGET;
import static dev.errand.rules.Constants.MAX_CLAIM_BYTES;
import static dev.errand.rules.Constants.NORMAL_LANE;
import static dev.errand.rules.Constants.QUARANTINED_LANE;

import dev.errand.CancelReason;
import dev.errand.RunState;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Gate;
import dev.errand.spi.QueueStore;
import dev.errand.spi.WorkerSpec;
import java.util.ArrayList;
import java.util.List;

/** Claims the runs that one exchange asks for. */
final class Claims {
  private final Operation operation;
  private final long session;
  private final long token;
  private final WorkerSpec spec;
  private final List<Claim> claims = new ArrayList<>();

  /** How many runs were taken from a lane and not claimed, being expired or stopped by a gate. */
  private int refusals;

  private long bytes;

  Claims(Operation operation, long session, long token, WorkerSpec spec) {
    this.operation = operation;
    this.session = session;
    this.token = token;
    this.spec = spec;
  }

  /**
   * A worker that holds nothing gets one quarantined run, if any is queued, and nothing else.
   * Otherwise a first pass gives each queue its share, and a second fills what is left from any
   * queue.
   */
  List<Claim> claim(Exchange request) {
    int wanted = request.shares().stream().mapToInt(Integer::intValue).sum();
    int count = spec.queues().size();
    for (int i = 0; i < count && wanted > 0 && request.emptyHanded(); i++) {
      take(spec.queues().get((request.firstQueue() + i) % count), QUARANTINED_LANE, 1);
      if (!claims.isEmpty()) {
        return claims;
      }
    }
    for (int i = 0; i < 2 * count; i++) {
      int at = (request.firstQueue() + i) % count;
      int share = i < count ? request.shares().get(at) : wanted - claims.size();
      take(spec.queues().get(at), NORMAL_LANE, share);
    }
    return claims;
  }

  /** Whether claiming stopped at a limit on work or bytes, so that more runs may be claimable. */
  boolean reachedLimit() {
    return refusals >= BUDGET || bytes >= MAX_CLAIM_BYTES;
  }

  boolean hasQuarantinedRun() {
    return spec.queues().stream()
        .flatMap(queue -> lanes(queue, QUARANTINED_LANE).stream())
        .anyMatch(lane -> operation.storage.first(lane) != null);
  }

  private void take(String queue, String kind, int count) {
    int goal = claims.size() + count;
    while (claims.size() < goal && !reachedLimit()) {
      List<Storage.Entry> round =
          operation.storage.take(lanes(queue, kind), Long.MAX_VALUE, goal - claims.size());
      if (round.isEmpty()) {
        return;
      }
      for (int i = 0; i < round.size() && !reachedLimit(); i++) {
        tryClaim(operation.run(round.get(i)));
      }
      operation.gateScheduler.releaseWaiters();
    }
  }

  private void tryClaim(RunRecord run) {
    boolean late = run.hasDeadline() && run.expiresAt <= operation.now;
    operation.indexer.unindex(run);
    Gate closed = late ? null : operation.gates.firstClosed(run);
    if (late) {
      operation.lifecycle.cancel(run, CancelReason.EXPIRED);
      operation.notice(run);
      refusals++;
    } else if (closed != null) {
      operation.lifecycle.park(run, closed);
      refusals++;
    } else {
      operation.gates.pass(run);
      run.state = RunState.RUNNING;
      run.attempts++;
      // An operation that began after this one may have queued the run, with a later due time.
      run.startedAt =
          operation.storage.isShared() ? Math.max(operation.now, run.dueAt) : operation.now;
      run.owner = session;
      run.token = token;
      run.progress = RunRecord.NONE;
      operation.indexer.index(run);
      operation.storage.loadOverflow(run, RunCodec.CALL);
      claims.add(run.toClaim());
      bytes += run.payload.length + run.options.length;
    }
  }

  private List<Index> lanes(String name, String kind) {
    QueueRecord queue = operation.queue(name);
    if (queue.setting(QueueStore.Setting.PAUSED) != 0) {
      return List.of();
    }
    return queue.lanes.keySet().stream()
        .filter(lane -> lane.startsWith(kind) && spec.tasks().contains(lane.substring(1)))
        .map(lane -> Index.lane(name, lane))
        .toList();
  }
}
