package dev.errand;

import java.util.Optional;

/** Something that happened to a run, for a {@link RunListener}. */
public interface RunEvent {
  /** Returns what happened. */
  Kind kind();

  /** Returns the id of the run. */
  String runId();

  /** Returns the name of the run's task. */
  String task();

  /** Returns the name of the run's queue. */
  String queue();

  /** Returns the attempt that the event concerns, counted from 1, or 0 if it concerns none. */
  int attempt();

  /**
   * Returns the name of the {@link FailureReason} for a failed run, or of the {@link CancelReason}
   * for a cancelled one. It is empty for other events.
   */
  Optional<String> reason();

  /** Returns the error, if the event reports a failed attempt. */
  Optional<Failure> failure();

  /** What can happen to a run. Later releases may add kinds. */
  enum Kind {
    /** A call was {@link Disposition#ACCEPTED}. */
    ACCEPTED,
    /** A call was a {@link Disposition#DUPLICATE}. */
    DUPLICATE,
    /** A call took the place of an earlier one. */
    REPLACED,
    /** A call was {@link Disposition#DROPPED}. */
    DROPPED,
    /** A call was {@link Disposition#STRUCK}. */
    STRUCK,
    /** An attempt began. */
    STARTED,
    /** An attempt failed, and the run gets another. */
    RETRYING,
    /**
     * A worker handed the run back without using an attempt, for example because the run was
     * postponed or the worker closed.
     */
    HANDED_BACK,
    /** The run was taken back from a worker whose lease had expired. */
    WORKER_LOST,
    /** The result was recorded. */
    SUCCEEDED,
    /** The run became a dead letter. */
    FAILED,
    /** The run was cancelled. */
    CANCELLED,
    /** The dead letter was replayed. */
    REPLAYED
  }
}
