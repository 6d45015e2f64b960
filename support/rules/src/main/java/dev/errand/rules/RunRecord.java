package dev.errand.rules;

import dev.errand.CancelReason;
import dev.errand.Disposition;
import dev.errand.RunState;
import dev.errand.spi.Claim;
import dev.errand.spi.Gate;
import dev.errand.spi.StoredRun;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** All that is stored of a run. Change it only between {@link RunIndexer#unindex} and its lay. */
public final class RunRecord {
  /** Above every time, so that a priority and a time fit one score that a double holds exactly. */
  static final long TIME_RANGE = 1L << 48;

  static final byte[] NONE = new byte[0];
  static final String QUARANTINED_LANE = "a";
  static final String NORMAL_LANE = "t";
  private static final int LOSSES_BEFORE_QUARANTINE = 2;

  final String id;
  final String task;
  final long submittedAt;
  String queue = "";
  int priority;
  RunState state = RunState.SCHEDULED;
  int attempts;
  int losses;
  long dueAt;
  long startedAt;
  long endedAt;
  long expiresAt;

  /** The end of its retention, or 0 if there is none yet. */
  long keepUntil;

  /** The session that holds it, or 0. A cancelled run is held until its attempt ends. */
  long owner;

  long token;
  @Nullable String key;
  long uniqueFor;

  /** The run that replaced it while it executed. */
  @Nullable String successor;

  /** What became of a call among the {@link InboxRules}, unless it was simply accepted. */
  @Nullable Disposition arrivedAs;

  List<Gate> gates = List.of();
  boolean needsGates;
  long sequence;
  boolean hasTurn;

  /** The gate that it waits at. */
  @Nullable Gate parkedAt;

  /** The runs that count it among their dependents. */
  List<String> dependsOn = List.of();

  /** How many of those have not succeeded, and how many are dead letters or wait for one. */
  int unmet;

  int broken;

  /** Whether one of them can never succeed. */
  boolean doomed;

  /** How many dependents it has. */
  int dependentCount;

  @Nullable String parent;
  String group = "";

  /** Whether its parent handles its failure, so that it never is a dead letter. */
  boolean handled;

  @Nullable FamilyRecord family;
  boolean suspended;

  String reason = "";
  byte[] options = NONE;
  byte[] payload = NONE;
  byte[] result = NONE;
  byte[] progress = NONE;

  /** A packed list, or empty. */
  byte[] errors = NONE;

  RunRecord(String id, String task, long submittedAt) {
    this.id = id;
    this.task = task;
    this.submittedAt = submittedAt;
  }

  /** The queued runs of a task are kept apart, so that a worker meets only those that it knows. */
  String lane() {
    return (losses >= LOSSES_BEFORE_QUARANTINE ? QUARANTINED_LANE : NORMAL_LANE) + task;
  }

  long rank() {
    return (9 - priority) * TIME_RANGE + dueAt;
  }

  /** Whether it is scheduled, waiting or queued. */
  boolean isPending() {
    return !state.isEnded() && state != RunState.RUNNING;
  }

  boolean isDeadLetter() {
    return state == RunState.FAILED && !handled;
  }

  boolean hasDeadline() {
    return expiresAt > 0 && attempts == 0 && losses == 0 && isPending();
  }

  boolean isGone(long now) {
    boolean needed = dependentCount > 0 && (state == RunState.SUCCEEDED || isForwarding());
    return isPastRetention(now) && !needed;
  }

  boolean isPastRetention(long now) {
    return keepUntil > 0 && keepUntil <= now;
  }

  /** Whether it was replaced, and stands for its successor to its own dependents. */
  boolean isForwarding() {
    return reason.equals(CancelReason.REPLACED.name()) && !dependsOn.isEmpty();
  }

  /** Whether it is cancelled only until a dead letter upstream is replayed. */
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

  /** Its queue, if a worker there could claim it now or at its due time. */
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
