package dev.errand;

import dev.errand.internal.Text;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a handler knows about its attempt, and what it can do from there. */
public interface TaskContext {
  /** The id of the run, which is the same in every attempt. */
  String runId();

  /** The name of the task. */
  String task();

  /** The queue that the run came from. */
  String queue();

  /** The key of the run, if it has one. */
  Optional<String> key();

  /** The attempt, counted from 1. One that lost its worker is repeated under the same number. */
  int attempt();

  /** When this attempt became due. */
  Instant dueAt();

  /** The headers of the call. */
  Map<String, String> headers();

  /** Present if a {@link Schedule} submitted the run. */
  default Optional<Occurrence> occurrence() {
    return Optional.empty();
  }

  /**
   * The result of the one run of this task that the call {@linkplain Call#dependsOn(Run...) depends
   * on}.
   *
   * @throws IllegalStateException if it depends on none, or on several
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

  /** The results of all runs of this task that the call depends on, in the order given. */
  <R> List<R> resultsOf(Task<?, R> task);

  /** Whether the handler should give up: it timed out, or was cancelled, or lost its run. */
  boolean isCancelled();

  /**
   * Reports progress. It is cheap enough for a tight loop: the latest report is stored about ten
   * times a second, and with the outcome.
   */
  void progress(long done, long total, String message);

  /** Moves the timeout later by this much. Does nothing if there is none, or it has passed. */
  void extendTimeout(Duration extra);

  /**
   * Submits a further run, at once. It stays if this attempt fails, so give it a key and {@link
   * Call#uniqueFor} to keep a retry from submitting it again. To submit inside a transaction, use
   * {@link Errand#submit(java.sql.Connection, Call)}.
   */
  <R> Run<R> submit(Call<R> call);

  /** As {@link #submit}, for many calls. */
  <R> List<Run<R>> submitAll(List<? extends Call<? extends R>> calls);
}
