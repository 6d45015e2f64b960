package dev.errand;

import dev.errand.workflow.StepStatus;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A snapshot of a run. Times are by the backend's clock.
 *
 * <p>To bound its memory, a list of statuses holds its runs in full only until they total 8 MiB. A
 * later status in the list reads its headers, payload, result and errors from the backend when they
 * are asked for, and throws {@link RunExpiredException} if the run is gone by then.
 */
public interface RunStatus {
  /** Returns the id of the run. */
  String id();

  /** Returns the name of the run's task. */
  String task();

  /** Returns the name of the run's queue. */
  String queue();

  /** Returns the run's key, if it has one. */
  Optional<String> key();

  /** Returns the run's priority. */
  Priority priority();

  /** Returns the run's state. */
  RunState state();

  /**
   * Returns the number of attempts used, including one that is running. A replay or a replacement
   * resets it.
   */
  int attempts();

  /** Returns when the backend accepted the run. */
  Instant submittedAt();

  /** Returns when the run is due, or was last due. */
  Instant dueAt();

  /** Returns when a worker last claimed the run, or empty if none has. */
  Optional<Instant> startedAt();

  /** Returns when the run ended, or empty if it has not. */
  Optional<Instant> endedAt();

  /** Returns the errors of the last 10 failed attempts, oldest first. */
  List<Failure> errors();

  /** Returns the progress that the latest attempt last reported, if any. */
  Optional<Progress> progress();

  /**
   * Returns a workflow's named steps, in the order of its definition. The list is empty for a task,
   * and until a worker has started the workflow. The first call reads the steps from the backend.
   */
  List<StepStatus> steps();

  /** Returns the headers of the call. */
  Map<String, String> headers();

  /** Returns the payload as JSON text. */
  String payload();

  /** Returns the payload's bytes exactly as stored, which helps when they are not valid JSON. */
  byte[] payloadBytes();

  /** Returns how the run ended, with any result as JSON text, or empty if it has not ended. */
  Optional<Outcome<String>> outcome();
}
