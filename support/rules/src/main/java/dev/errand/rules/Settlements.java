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
  private final Step step;
  private final long session;

  Settlements(Step step, long session) {
    this.step = step;
    this.session = session;
  }

  void report(Exchange.Report report) {
    RunRecord run = held(report.id(), report.token());
    if (run != null && !run.state.isEnded()) {
      run.progress = report.progress();
      step.ledger.runs().put(run.id, run);
      step.hint(Topic.CHANGED, run.id);
    }
  }

  /** The state that the settlement leaves its run in, unless it is discarded. */
  Optional<RunState> settle(Settlement settlement) {
    RunRecord run = held(settlement.id(), settlement.token());
    if (run == null) {
      return Optional.empty();
    }
    step.lifecycle.letGo(run);
    if (run.state.isEnded()) {
      step.lifecycle.retain(run);
      return Optional.empty();
    }
    if (settlement instanceof Settlement.Succeeded succeeded) {
      step.gates.recordAttempt(run, true);
      run.result = succeeded.result();
      step.lifecycle.end(run, RunState.SUCCEEDED, "");
    } else if (settlement instanceof Settlement.Retried retried) {
      step.gates.recordAttempt(run, false);
      step.lifecycle.addError(run, retried.error());
      run.dueAt = Lifecycle.later(step.now, retried.delay());
      step.lifecycle.goOn(run);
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
      step.gates.recordAttempt(run, false);
    } else {
      run.attempts--;
    }
    step.lifecycle.addError(run, failed.error());
    step.lifecycle.fail(run, failed.reason());
  }

  private void settleUnattempted(RunRecord run, Settlement settlement) {
    if (settlement instanceof Settlement.Dropped dropped) {
      run.result = dropped.message();
      step.lifecycle.cancel(run, CancelReason.DROPPED);
      return;
    }
    if (settlement instanceof Settlement.Suspended suspended) {
      step.families.suspend(run, suspended.version());
      return;
    }
    if (settlement instanceof Settlement.Released released && released.delay() > 0) {
      run.dueAt = Lifecycle.later(step.now, released.delay());
    }
    if (settlement instanceof Settlement.Limited limited
        && run.needsGates
        && run.successor == null) {
      limit(run, limited.gates());
    } else {
      step.lifecycle.goOn(run);
    }
  }

  private void limit(RunRecord run, List<Gate> gates) {
    if (!step.gates.takeCallTokens(gates)) {
      step.lifecycle.cancel(run, CancelReason.DROPPED);
      return;
    }
    RunRecord other = step.gates.debounced(gates);
    if (other != null && isLater(other, run)) {
      step.lifecycle.cancel(run, CancelReason.REPLACED);
      return;
    }
    if (other != null) {
      step.placement.lift(other);
      step.lifecycle.cancel(other, CancelReason.REPLACED);
      step.notice(other);
    }
    run.needsGates = false;
    run.gates = gates;
    long due = run.dueAt;
    step.gates.debounce(run, other != null);
    run.expiresAt = run.expiresAt == 0 ? 0 : Lifecycle.later(run.expiresAt, run.dueAt - due);
    step.lifecycle.enqueue(run);
  }

  /** Within one millisecond, a client's later ids sort higher. */
  private static boolean isLater(RunRecord first, RunRecord second) {
    return first.submittedAt == second.submittedAt
        ? first.id.compareTo(second.id) > 0
        : first.submittedAt > second.submittedAt;
  }

  private @Nullable RunRecord held(String id, long token) {
    RunRecord run = step.ledger.runs().get(id);
    boolean held =
        run != null
            && run.owner == session
            && (token == run.token || token == Settlement.ANY_TOKEN);
    return held ? run : null;
  }
}
