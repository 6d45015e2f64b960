package dev.errand;

import dev.errand.workflow.StepStatus;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * A run at one moment. Times are by the backend's clock.
 *
 * <p>A list keeps its runs whole until they have 8 MiB together. A later one reads its headers,
 * payload, result and earlier errors from the backend whenever they are asked for, and throws
 * {@link RunExpiredException} if the run is gone by then.
 */
public interface RunStatus {
  /** The id of the run. */
  String id();

  /** The name of its task. */
  String task();

  /** Its queue. */
  String queue();

  /** Its key, if it has one. */
  Optional<String> key();

  /** Its priority. */
  Priority priority();

  /** Its state. */
  RunState state();

  /** The attempts used, with the one that is running. A replay or a replacement resets this. */
  int attempts();

  /** When the backend accepted it. */
  Instant submittedAt();

  /** When it is, or last was, due. */
  Instant dueAt();

  /** When a worker last claimed it. */
  Optional<Instant> startedAt();

  /** When it ended. */
  Optional<Instant> endedAt();

  /** The failures of its last 10 failed attempts, oldest first. */
  List<Failure> errors();

  /** What its latest attempt last reported. */
  Optional<Progress> progress();

  /**
   * A workflow's named steps, in the order of its definition; none for a task, or before a worker
   * has begun the workflow. They are read from the backend when this is first called.
   */
  List<StepStatus> steps();

  /** Its headers. */
  Map<String, String> headers();

  /** Its payload as JSON text. */
  String payload();

  /** Its payload exactly as stored, for one that is not valid JSON. */
  byte[] payloadBytes();

  /** Its ending, with a result as JSON text. */
  Optional<Outcome<String>> outcome();
}
