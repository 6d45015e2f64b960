package dev.errand.rules;

import dev.errand.CancelReason;
import dev.errand.RunState;
import dev.errand.spi.Claim;
import dev.errand.spi.Exchange;
import dev.errand.spi.Gate;
import dev.errand.spi.QueueStore;
import dev.errand.spi.WorkerSpec;
import java.util.ArrayList;
import java.util.List;

/** Gives one session the runs that it asks for. */
final class Claims {
  /** No further run is claimed once the payloads in a reply reach this size. */
  private static final long BYTES = 8 << 20;

  private final Step step;
  private final long session;
  private final long token;
  private final WorkerSpec spec;
  private final List<Claim> claims = new ArrayList<>();
  private int refusals;
  private long bytes;

  Claims(Step step, long session, long token, WorkerSpec spec) {
    this.step = step;
    this.session = session;
    this.token = token;
    this.spec = spec;
  }

  List<Claim> claim(Exchange request) {
    int wanted = request.shares().stream().mapToInt(Integer::intValue).sum();
    int count = spec.queues().size();
    for (int i = 0; i < count && wanted > 0 && request.emptyHanded(); i++) {
      take(spec.queues().get((request.firstQueue() + i) % count), RunRecord.ALONE, 1);
      if (!claims.isEmpty()) {
        return claims;
      }
    }
    for (int i = 0; i < 2 * count; i++) {
      int at = (request.firstQueue() + i) % count;
      int share = i < count ? request.shares().get(at) : wanted - claims.size();
      take(spec.queues().get(at), RunRecord.TOGETHER, share);
    }
    return claims;
  }

  /** Whether a bound stopped the claiming. */
  boolean isCutShort() {
    return refusals >= Step.BUDGET || bytes >= BYTES;
  }

  boolean loneRunWaits() {
    return spec.queues().stream()
        .flatMap(queue -> lanes(queue, RunRecord.ALONE).stream())
        .anyMatch(lane -> step.ledger.first(lane) != null);
  }

  private void take(String queue, String kind, int count) {
    int goal = claims.size() + count;
    while (claims.size() < goal && !isCutShort()) {
      List<Ledger.Entry> round =
          step.ledger.take(lanes(queue, kind), Long.MAX_VALUE, goal - claims.size());
      if (round.isEmpty()) {
        return;
      }
      for (int i = 0; i < round.size() && !isCutShort(); i++) {
        tryClaim(step.run(round.get(i)));
      }
      step.pump.pump();
    }
  }

  private void tryClaim(RunRecord run) {
    boolean late = run.hasDeadline() && run.expiresAt <= step.now;
    step.placement.lift(run);
    Gate closed = late ? null : step.gates.firstClosed(run);
    if (late) {
      step.lifecycle.cancel(run, CancelReason.EXPIRED);
      step.notice(run);
      refusals++;
    } else if (closed != null) {
      step.lifecycle.park(run, closed);
      refusals++;
    } else {
      step.gates.pass(run);
      run.state = RunState.RUNNING;
      run.attempts++;
      // A step that began after this one may have queued it.
      run.startedAt = step.ledger.isShared() ? Math.max(step.now, run.dueAt) : step.now;
      run.owner = session;
      run.token = token;
      run.progress = RunRecord.NONE;
      step.placement.lay(run);
      step.ledger.complete(run, RunImage.CALL);
      claims.add(run.toClaim());
      bytes += run.payload.length + run.options.length;
    }
  }

  private List<Index> lanes(String name, String kind) {
    QueueRecord queue = step.queue(name);
    if (queue.setting(QueueStore.Setting.PAUSED) != 0) {
      return List.of();
    }
    return queue.lanes.keySet().stream()
        .filter(lane -> lane.startsWith(kind) && spec.tasks().contains(lane.substring(1)))
        .map(lane -> Index.lane(name, lane))
        .toList();
  }
}
