package dev.errand.workflow;

import dev.errand.Admin;
import dev.errand.RunStatus;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * The status of one named step in a workflow's run. For a {@code forEach}, the first call of {@link
 * #attempts}, {@link #startedAt} or {@link #endedAt} reads all of its runs from the backend.
 */
public interface StepStatus {
  /** Returns the step's name. */
  String name();

  /** Returns the kind of step. */
  Kind kind();

  /** Returns the name of the task or workflow that the step runs, or empty for a branch. */
  Optional<String> task();

  /**
   * Returns the names of the steps that this one directly follows, which are the edges of the
   * graph.
   */
  List<String> after();

  /** Returns the step's state. */
  StepState state();

  /**
   * Returns the ids of the step's runs, in the order of their items, for {@link Admin#run}. The
   * list is empty until the step starts.
   */
  List<String> runIds();

  /** Returns how many of the step's runs have succeeded. */
  int succeeded();

  /** Returns the total number of attempts that the step's runs have used. */
  int attempts();

  /**
   * Returns the earliest {@link RunStatus#startedAt} of the step's runs, or empty if none has
   * started.
   */
  Optional<Instant> startedAt();

  /** Returns when the last of the step's runs ended, or empty until all have. */
  Optional<Instant> endedAt();

  /** The kinds of step. Later releases may add kinds. */
  enum Kind {
    /** One run of a task, an inline handler or a workflow. */
    RUN,
    /** A run for each item. */
    FOR_EACH,
    /** A wait. */
    SLEEP,
    /** A choice between paths. */
    BRANCH
  }
}
