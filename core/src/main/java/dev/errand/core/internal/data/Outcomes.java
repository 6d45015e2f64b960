package dev.errand.core.internal.data;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.errand.CancelReason;
import dev.errand.ErrandException;
import dev.errand.Failure;
import dev.errand.FailureReason;
import dev.errand.Outcome;
import dev.errand.RunCancelledException;
import dev.errand.RunFailedException;
import dev.errand.RunState;
import dev.errand.internal.Text;
import dev.errand.spi.StoredRun;
import java.io.IOException;
import java.util.List;

/** Converts an ended {@link StoredRun} to its {@link Outcome}. */
public final class Outcomes {
  private Outcomes() {}

  /** The outcome of a run that has ended. */
  @SuppressWarnings("NullAway") // The result of a task that has none is null.
  public static <R> Outcome<R> of(StoredRun run, Json.Reader<R> reader) {
    if (run.state() == RunState.FAILED) {
      FailureReason reason = FailureReason.valueOf(run.reason());
      return new Outcome.Failed<>(reason, failure(run, reason));
    }
    if (run.state() == RunState.CANCELLED) {
      CancelReason reason = CancelReason.valueOf(run.reason());
      return new Outcome.Cancelled<>(reason, message(run, reason));
    }
    try {
      return new Outcome.Succeeded<>(reader.read(run.result()));
    } catch (IOException e) {
      throw new ErrandException(
          "Run " + run.id() + " succeeded, but its result cannot be read as the task's type.", e);
    }
  }

  /** The result, or the exception for another ending. */
  public static <R> R unwrap(String id, Outcome<R> outcome) {
    if (outcome instanceof Outcome.Failed<R> failed) {
      throw new RunFailedException(id, failed.reason(), failed.failure());
    }
    if (outcome instanceof Outcome.Cancelled<R> cancelled) {
      throw new RunCancelledException(id, cancelled.reason(), cancelled.message());
    }
    return ((Outcome.Succeeded<R>) outcome).value();
  }

  /** What went wrong in a run that has failed or been cancelled. */
  public static Failure failureOf(StoredRun run) {
    return run.state() == RunState.FAILED
        ? failure(run, FailureReason.valueOf(run.reason()))
        : new Failure(
            0,
            run.reason(),
            message(run, CancelReason.valueOf(run.reason())),
            List.of(),
            List.of());
  }

  private static Failure failure(StoredRun run, FailureReason reason) {
    return switch (reason) {
      case WORKERS_LOST ->
          Failures.of(
              reason, "The run lost its worker 5 times. Its handler may be ending the JVM.");
      case UNKNOWN_TASK ->
          Failures.of(
              reason,
              "For an hour, no worker on the queue %s knew the task %s."
                  .formatted(Text.quote(run.queue()), Text.quote(run.task())));
      default -> RecordCodec.read(run.errors().get(run.errors().size() - 1), Failure.class);
    };
  }

  private static String message(StoredRun run, CancelReason reason) {
    String detail = new String(run.result(), UTF_8);
    return switch (reason) {
      case REQUESTED -> "It was cancelled on request.";
      case REPLACED -> "A later call took its place.";
      case EXPIRED -> "It did not start in time.";
      case DROPPED -> detail.isEmpty() ? "A limit dropped it." : detail;
      case DEPENDENCY -> "It depends on run " + detail + ", which failed or was cancelled.";
      case STRUCK -> "A strike turned it away.";
    };
  }
}
