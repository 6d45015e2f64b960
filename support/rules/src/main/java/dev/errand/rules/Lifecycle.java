package dev.errand.rules;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.spi.Gate;
import dev.errand.spi.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The moves between states. Each takes a run that has been lifted, and lays it. */
final class Lifecycle {
  private static final int ERRORS_KEPT = 10;

  private final Step step;

  Lifecycle(Step step) {
    this.step = step;
  }

  /** Moves a run as far towards a worker as its time, its key and its gates allow. */
  void enqueue(RunRecord run) {
    if (run.dueAt > step.now) {
      run.state = RunState.SCHEDULED;
    } else if (run.unmet > 0 || step.keys.isBusy(run)) {
      run.state = RunState.WAITING;
    } else {
      admit(run, null);
      return;
    }
    step.placement.lay(run);
  }

  /** Queues a due run, or parks it at a gate other than the one that has just let it go. */
  void admit(RunRecord run, @Nullable Gate from) {
    park(run, step.gates.firstWithoutRoom(run, from));
  }

  /** Makes a run wait at the gate, or queues it if there is none. */
  void park(RunRecord run, @Nullable Gate gate) {
    run.parkedAt = gate;
    run.state = gate == null ? RunState.QUEUED : RunState.WAITING;
    step.placement.lay(run);
  }

  void cancel(RunRecord run, CancelReason reason) {
    end(run, RunState.CANCELLED, reason.name());
  }

  void fail(RunRecord run, FailureReason reason) {
    end(run, RunState.FAILED, reason.name());
  }

  void end(RunRecord run, RunState state, String reason) {
    run.state = state;
    run.reason = reason;
    run.endedAt = step.now;
    run.suspended = false;
    step.dependencies.ended(run);
    if (run.owner == 0) {
      retain(run);
    } else {
      step.keys.markBusy(run);
      step.hint(Topic.STOP, run.id);
      step.placement.lay(run);
    }
    step.hint(Topic.ENDED, run.id);
    step.families.ended(run);
    step.news.add(run);
  }

  /** Starts the retention of a run that has ended and that no session holds. */
  void retain(RunRecord run) {
    long period =
        run.state == RunState.FAILED
            ? step.settings.deadLetterRetention()
            : step.settings.retention();
    boolean kept = period == 0 || run.parent != null || run.isRevivable();
    run.keepUntil = kept ? 0 : Math.max(step.now + period, run.endedAt + run.uniqueFor);
    run.hasTurn = false;
    step.placement.lay(run);
  }

  /** Takes a held run from its session, with all that the attempt held. */
  void letGo(RunRecord run) {
    step.placement.lift(run);
    run.owner = 0;
    run.token = 0;
    step.keys.free(run);
  }

  /** Sends a run on after an attempt that did not end it, unless it has been replaced. */
  void goOn(RunRecord run) {
    if (run.successor != null) {
      cancel(run, CancelReason.REPLACED);
    } else {
      enqueue(run);
    }
  }

  /** Makes a run that has ended open again, with all of its attempts. The caller sends it on. */
  void reopen(RunRecord run) {
    step.families.reopened(run);
    run.state = RunState.SCHEDULED;
    run.attempts = 0;
    run.losses = 0;
    run.endedAt = 0;
    run.keepUntil = 0;
    run.successor = null;
    run.reason = "";
    run.result = RunRecord.NONE;
    step.keys.take(run);
    step.news.add(run);
  }

  /**
   * Deletes a run that has ended. While it has dependents or children, the record stays in no index
   * but the news, which deletes it after them.
   */
  void delete(RunRecord run) {
    step.families.leave(run);
    if (run.state == RunState.FAILED) {
      run.state = RunState.CANCELLED;
      run.reason = CancelReason.REQUESTED.name();
    }
    run.keepUntil = step.now;
    if (run.isGone(step.now)) {
      step.keys.forget(run);
      step.dependencies.unlink(run);
    }
    if (run.pins > 0 || step.families.hasChildren(run)) {
      step.ledger.runs().put(run.id, run);
      step.news.add(run);
    } else {
      step.ledger.remove(Index.NEWS, run.id);
      step.ledger.runs().remove(run.id);
    }
  }

  void addError(RunRecord run, byte[] error) {
    step.ledger.complete(run, Set.of(RunImage.Part.ERRORS));
    List<byte[]> errors = new ArrayList<>(run.errorList());
    errors.add(error);
    List<byte[]> kept = errors.subList(Math.max(0, errors.size() - ERRORS_KEPT), errors.size());
    run.errors = new Packer().list(kept, Packer::bytes).toBytes();
  }

  static long later(long time, long delay) {
    return Math.min(time + delay, RunRecord.TIME_RANGE - 1);
  }
}
