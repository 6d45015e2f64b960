package dev.errand;

import dev.errand.internal.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * Gives a handler the details of its attempt, and lets it report progress and submit further runs.
 */
public interface TaskContext {
  /** Returns the id of the run, which is the same in every attempt. */
  String runId();

  /** Returns the name of the task. */
  String task();

  /** Returns the name of the queue that the run came from. */
  String queue();

  /** Returns the key of the run, if it has one. */
  Optional<String> key();

  /**
   * Returns the number of this attempt, counted from 1. An attempt that lost its worker is repeated
   * under the same number.
   */
  int attempt();

  /** Returns when this attempt became due, by the backend's clock. */
  Instant dueAt();

  /** Returns the headers of the call. */
  Map<String, String> headers();

  /** Returns the occurrence if a {@link Schedule} submitted the run, and otherwise empty. */
  default Optional<Occurrence> occurrence() {
    return Optional.empty();
  }

  /**
   * Returns the result of the one run of the given task that this run {@linkplain
   * Call#dependsOn(Run...) depends on}.
   *
   * @throws IllegalStateException if this run depends on no run of that task, or on several
   */
  default <R> R resultOf(Task<?, R> task) {
    List<R> results = resultsOf(task);
    if (results.size() != 1) {
      throw new IllegalStateException(
          "This run depends on %s runs of the task %s, and resultOf needs exactly one."
              .formatted(results.size(), Text.quote(task.name())));
    }
    return results.get(0);
  }

  /**
   * Returns the results of all runs of the given task that this run depends on, in the order given
   * to {@link Call#dependsOn(Run...)}.
   *
   * @throws ErrandException if a dependency has been deleted, or its result cannot be read
   */
  <R> List<R> resultsOf(Task<?, R> task);

  /**
   * Returns whether the handler should stop: the attempt timed out, the run was cancelled, the
   * worker's lease was lost, or its grace period ended. Poll this in code that does not respond to
   * interrupts.
   */
  boolean isCancelled();

  /**
   * Reports progress, for {@link RunStatus#progress}. It is cheap enough for a tight loop: only the
   * latest report is stored, about ten times a second and with the outcome.
   *
   * @param done the units finished
   * @param total the units in all, or 0 if unknown
   * @param message what the handler is doing, or empty; cut at 1,000 characters
   * @throws IllegalArgumentException if a number is negative
   */
  void progress(long done, long total, String message);

  /**
   * Extends this attempt's timeout by this much. It does nothing if the attempt has no timeout, or
   * has already timed out.
   */
  void extendTimeout(Duration extra);

  /**
   * Submits another run at once. That run stays even if this attempt fails, so give the call a key
   * and {@link Call#uniqueFor} to keep a retry from submitting it again. To submit inside a
   * transaction, use {@link Errand#submit(java.sql.Connection, Call)}.
   */
  <R> Run<R> submit(Call<R> call);

  /** As {@link #submit}, for many calls. The handles are in the order of the calls. */
  <R> List<Run<R>> submitAll(List<? extends Call<? extends R>> calls);
}
