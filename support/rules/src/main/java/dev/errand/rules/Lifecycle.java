package dev.errand.rules;

import static dev.errand.rules.Constants.ERRORS_KEPT;
import static dev.errand.rules.Constants.TIME_RANGE;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import dev.errand.RunState;
import dev.errand.spi.Gate;
import dev.errand.spi.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The transitions between states. Unless it says otherwise, a method takes a run that has been
 * unindexed, and indexes it again.
 */
final class Lifecycle {
  private final Operation operation;

  Lifecycle(Operation operation) {
    this.operation = operation;
  }

  /**
   * Makes a run scheduled if it is not due, waiting if a dependency, its key or a gate holds it
   * back, and otherwise queued.
   */
  void enqueue(RunRecord run) {
    if (run.dueAt > operation.now) {
      run.state = RunState.SCHEDULED;
    } else if (run.unmet > 0 || operation.keys.isBusy(run)) {
      run.state = RunState.WAITING;
    } else {
      admit(run, null);
      return;
    }
    operation.indexer.index(run);
  }

  /**
   * Queues a due run, or makes it wait at a gate. {@code from} is the gate that has just released
   * it.
   */
  void admit(RunRecord run, @Nullable Gate from) {
    park(run, operation.gates.firstWithoutRoom(run, from));
  }

  /** Makes a run wait at the gate, or queues it if there is none. */
  void park(RunRecord run, @Nullable Gate gate) {
    run.parkedAt = gate;
    run.state = gate == null ? RunState.QUEUED : RunState.WAITING;
    operation.indexer.index(run);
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
    run.endedAt = operation.now;
    run.suspended = false;
    operation.dependencies.ended(run);
    if (run.owner == 0) {
      retain(run);
    } else {
      operation.keys.markBusy(run);
      operation.hint(Topic.STOP, run.id);
      operation.indexer.index(run);
    }
    operation.hint(Topic.ENDED, run.id);
    operation.children.ended(run);
    operation.propagation.add(run);
  }

  /** Starts the retention of a run that has ended and that no session holds. */
  void retain(RunRecord run) {
    long period =
        run.state == RunState.FAILED
            ? operation.settings.deadLetterRetention()
            : operation.settings.retention();
    boolean kept = period == 0 || run.parent != null || run.isRevivable();
    run.keepUntil = kept ? 0 : Math.max(operation.now + period, run.endedAt + run.uniqueFor);
    run.hasTurn = false;
    operation.indexer.index(run);
  }

  /**
   * Unindexes a held run and takes it from its session, which frees its gates and its key. The
   * caller indexes the run again.
   */
  void releaseFromSession(RunRecord run) {
    operation.indexer.unindex(run);
    run.owner = 0;
    run.token = 0;
    operation.keys.free(run);
  }

  /** Enqueues a run whose attempt did not end it, or cancels the run if it has been replaced. */
  void requeue(RunRecord run) {
    if (run.successor != null) {
      cancel(run, CancelReason.REPLACED);
    } else {
      enqueue(run);
    }
  }

  /** Resets an ended run so that it has all of its attempts again. The caller enqueues it. */
  void reopen(RunRecord run) {
    operation.children.reopened(run);
    run.state = RunState.SCHEDULED;
    run.attempts = 0;
    run.losses = 0;
    run.endedAt = 0;
    run.keepUntil = 0;
    run.successor = null;
    run.reason = "";
    run.result = RunRecord.NONE;
    operation.keys.take(run);
    operation.propagation.add(run);
  }

  /**
   * Deletes an ended run. While the run has dependents or children, its record stays, in no index
   * but {@link Index#PROPAGATION}, and propagation deletes it after them.
   */
  void delete(RunRecord run) {
    operation.children.leave(run);
    if (run.state == RunState.FAILED) {
      run.state = RunState.CANCELLED;
      run.reason = CancelReason.REQUESTED.name();
    }
    run.keepUntil = operation.now;
    if (run.isGone(operation.now)) {
      operation.keys.forget(run);
      operation.dependencies.unlink(run);
    }
    if (run.dependentCount > 0 || operation.children.hasChildren(run)) {
      operation.storage.runs().put(run.id, run);
      operation.propagation.add(run);
    } else {
      operation.storage.remove(Index.PROPAGATION, run.id);
      operation.storage.runs().remove(run.id);
    }
  }

  void addError(RunRecord run, byte[] error) {
    operation.storage.loadOverflow(run, Set.of(RunCodec.Part.ERRORS));
    List<byte[]> errors = new ArrayList<>(run.errorList());
    errors.add(error);
    List<byte[]> kept = errors.subList(Math.max(0, errors.size() - ERRORS_KEPT), errors.size());
    run.errors = new RecordWriter().list(kept, RecordWriter::bytes).toBytes();
  }

  static long later(long time, long delay) {
    return Math.min(time + delay, TIME_RANGE - 1);
  }
}
