package dev.errand.rules;

import dev.errand.CancelReason;
import dev.errand.RunState;
import dev.errand.spi.Exchange;
import dev.errand.spi.Gate;
import dev.errand.spi.Settlement;
import dev.errand.spi.Topic;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Records how a session's attempts went. */
final class Settlements {
  private final Operation operation;
  private final long session;

  Settlements(Operation operation, long session) {
    this.operation = operation;
    this.session = session;
  }

  void report(Exchange.Report report) {
    RunRecord run = held(report.id(), report.token());
    if (run != null && !run.state.isEnded()) {
      run.progress = report.progress();
      operation.storage.runs().put(run.id, run);
      operation.hint(Topic.CHANGED, run.id);
    }
  }

  /** The state that the settlement leaves its run in, unless it is discarded. */
  Optional<RunState> settle(Settlement settlement) {
    RunRecord run = held(settlement.id(), settlement.token());
    if (run == null) {
      return Optional.empty();
    }
    operation.lifecycle.releaseFromSession(run);
    if (run.state.isEnded()) {
      operation.lifecycle.retain(run);
      return Optional.empty();
    }
    if (settlement instanceof Settlement.Succeeded succeeded) {
      operation.gates.recordAttempt(run, true);
      run.result = succeeded.result();
      operation.lifecycle.end(run, RunState.SUCCEEDED, "");
    } else if (settlement instanceof Settlement.Retried retried) {
      operation.gates.recordAttempt(run, false);
      operation.lifecycle.addError(run, retried.error());
      run.dueAt = Lifecycle.later(operation.now, retried.delay());
      operation.lifecycle.requeue(run);
    } else if (settlement instanceof Settlement.Failed failed) {
      fail(run, failed);
    } else {
      run.attempts--;
      settleUnattempted(run, settlement);
    }
    return Optional.of(run.state);
  }

  private void fail(RunRecord run, Settlement.Failed failed) {
    if (failed.attempted()) {
      operation.gates.recordAttempt(run, false);
    } else {
      run.attempts--;
    }
    operation.lifecycle.addError(run, failed.error());
    operation.lifecycle.fail(run, failed.reason());
  }

  private void settleUnattempted(RunRecord run, Settlement settlement) {
    if (settlement instanceof Settlement.Dropped dropped) {
      run.result = dropped.message();
      operation.lifecycle.cancel(run, CancelReason.DROPPED);
      return;
    }
    if (settlement instanceof Settlement.Suspended suspended) {
      operation.children.suspend(run, suspended.version());
      return;
    }
    if (settlement instanceof Settlement.Released released && released.delay() > 0) {
      run.dueAt = Lifecycle.later(operation.now, released.delay());
    }
    if (settlement instanceof Settlement.Limited limited
        && run.needsGates
        && run.successor == null) {
      limit(run, limited.gates());
    } else {
      operation.lifecycle.requeue(run);
    }
  }

  /** Gives a run the gates that a worker has supplied, and applies those that act at a submit. */
  private void limit(RunRecord run, List<Gate> gates) {
    if (!operation.gates.takeCallTokens(gates)) {
      operation.lifecycle.cancel(run, CancelReason.DROPPED);
      return;
    }
    RunRecord other = operation.gates.debounced(gates);
    if (other != null && isLater(other, run)) {
      operation.lifecycle.cancel(run, CancelReason.REPLACED);
      return;
    }
    if (other != null) {
      operation.indexer.unindex(other);
      operation.lifecycle.cancel(other, CancelReason.REPLACED);
      operation.notice(other);
    }
    run.needsGates = false;
    run.gates = gates;
    long due = run.dueAt;
    operation.gates.debounce(run, other != null);
    run.expiresAt = run.expiresAt == 0 ? 0 : Lifecycle.later(run.expiresAt, run.dueAt - due);
    operation.lifecycle.enqueue(run);
  }

  /** Within one millisecond, a client's later ids sort higher. */
  private static boolean isLater(RunRecord first, RunRecord second) {
    return first.submittedAt == second.submittedAt
        ? first.id.compareTo(second.id) > 0
        : first.submittedAt > second.submittedAt;
  }

  private @Nullable RunRecord held(String id, long token) {
    RunRecord run = operation.storage.runs().get(id);
    boolean held =
        run != null
            && run.owner == session
            && (token == run.token || token == Settlement.ANY_TOKEN);
    return held ? run : null;
  }
}
