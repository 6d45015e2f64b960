package dev.errand.rules;

import static dev.errand.rules.Constants.LOSSES_BEFORE_QUARANTINE;
import static dev.errand.rules.Constants.MAX_PRIORITY;
import static dev.errand.rules.Constants.NORMAL_LANE;
import static dev.errand.rules.Constants.QUARANTINED_LANE;
import static dev.errand.rules.Constants.TIME_RANGE;

import dev.errand.CancelReason;
import dev.errand.Disposition;
import dev.errand.RunState;
import dev.errand.spi.Claim;
import dev.errand.spi.Gate;
import dev.errand.spi.StoredRun;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The stored state of a run. Change an indexed field only between {@link RunIndexer#unindex} and
 * {@link RunIndexer#index}.
 */
public final class RunRecord {
  static final byte[] NONE = new byte[0];

  final String id;
  final String task;
  final long submittedAt;
  String queue = "";
  int priority;
  RunState state = RunState.SCHEDULED;
  int attempts;

  /** How many workers were lost while they held the run. */
  int losses;

  long dueAt;
  long startedAt;
  long endedAt;

  /** The deadline for the first attempt to start, or 0. */
  long expiresAt;

  /** The end of the run's retention, or 0 if there is none yet. */
  long keepUntil;

  /** The session that holds the run, or 0. A cancelled run is held until its attempt ends. */
  long owner;

  /** The fencing token of the claim that holds the run. */
  long token;

  @Nullable String key;
  long uniqueFor;

  /** The run that replaced this one while this one executed. */
  @Nullable String successor;

  /**
   * What became of a call from the inbox, unless it was simply accepted. See {@link InboxRules}.
   */
  @Nullable Disposition inboxDisposition;

  List<Gate> gates = List.of();

  /** Whether the client did not know the task's limits, so that a worker must supply the gates. */
  boolean needsGates;

  /** The run's place in the order in which turns are given. */
  long sequence;

  boolean hasTurn;

  /** The gate that the run waits at. */
  @Nullable Gate parkedAt;

  /** The dependencies that the run is linked to. */
  List<String> dependsOn = List.of();

  /** How many dependencies have not succeeded. */
  int unmet;

  /** How many dependencies are dead letters, or were cancelled because of one. */
  int broken;

  /** Whether a dependency can never succeed. */
  boolean doomed;

  /** How many runs are linked to this one as their dependency. */
  int dependentCount;

  @Nullable String parent;
  String group = "";

  /** Whether the parent handles the run's failure, so that the run never is a dead letter. */
  boolean handled;

  @Nullable FamilyRecord family;
  boolean suspended;

  String reason = "";
  byte[] options = NONE;
  byte[] payload = NONE;

  /**
   * For a replaced run that has dependents, the successor's id. For a run that was cancelled
   * because of a dependency, the id of the cause.
   */
  byte[] result = NONE;

  byte[] progress = NONE;

  /** A list as {@link RecordWriter#list} writes it, or empty. */
  byte[] errors = NONE;

  RunRecord(String id, String task, long submittedAt) {
    this.id = id;
    this.task = task;
    this.submittedAt = submittedAt;
  }

  /**
   * Each task's queued runs have their own lane, so that a worker reads only the tasks that it
   * knows.
   */
  String lane() {
    return (losses >= LOSSES_BEFORE_QUARANTINE ? QUARANTINED_LANE : NORMAL_LANE) + task;
  }

  /** The score in a lane: higher priorities first, and then earlier due times. */
  long rank() {
    return (MAX_PRIORITY - priority) * TIME_RANGE + dueAt;
  }

  /** Whether the run is scheduled, waiting or queued. */
  boolean isPending() {
    return !state.isEnded() && state != RunState.RUNNING;
  }

  boolean isDeadLetter() {
    return state == RunState.FAILED && !handled;
  }

  boolean hasDeadline() {
    return expiresAt > 0 && attempts == 0 && losses == 0 && isPending();
  }

  /**
   * Whether the run counts as deleted. A success or a forwarding run stays while it has dependents.
   */
  boolean isGone(long now) {
    boolean needed = dependentCount > 0 && (state == RunState.SUCCEEDED || isForwarding());
    return isPastRetention(now) && !needed;
  }

  boolean isPastRetention(long now) {
    return keepUntil > 0 && keepUntil <= now;
  }

  /** Whether the run was replaced, and passes its successor's verdict on to its own dependents. */
  boolean isForwarding() {
    return reason.equals(CancelReason.REPLACED.name()) && !dependsOn.isEmpty();
  }

  /** Whether the run is cancelled only until a dead letter that it depends on is replayed. */
  boolean isRevivable() {
    return reason.equals(CancelReason.DEPENDENCY.name()) && !doomed;
  }

  List<byte[]> errorList() {
    return errors.length == 0 ? List.of() : new RecordReader(errors).list(RecordReader::bytes);
  }

  /** Tells a storage which records a change of this run is likely to read. */
  public void preloadRelations(Storage storage) {
    gates.forEach(gate -> storage.gates().preload(gate.name()));
    if (key != null) {
      Keys.preload(storage, task, key);
    }
  }

  /** The run's queue, if a worker there could claim the run now or at its due time. */
  public Optional<String> pendingQueue() {
    return isPending() ? Optional.of(queue) : Optional.empty();
  }

  Claim toClaim() {
    return new Claim(
        id,
        token,
        task,
        queue,
        key,
        attempts,
        dueAt,
        losses >= LOSSES_BEFORE_QUARANTINE,
        needsGates,
        options,
        payload);
  }

  StoredRun toStored() {
    return new StoredRun(
        id,
        task,
        queue,
        key,
        priority,
        state,
        attempts,
        submittedAt,
        dueAt,
        startedAt,
        endedAt,
        reason,
        options,
        payload,
        result,
        errorList(),
        progress);
  }
}
