package dev.errand.spi;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import dev.errand.RunState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A snapshot of a run, as a store returns it. Times are in epoch milliseconds, and are 0 for an
 * event that has not happened.
 *
 * @param id its id
 * @param task the name of its task
 * @param queue the name of its queue
 * @param key its key, or null
 * @param priority 0 to 9
 * @param state its state
 * @param attempts the attempts used, including one that is running
 * @param submittedAt when it was accepted
 * @param dueAt when it is or was last due
 * @param startedAt when it was last claimed
 * @param endedAt when it ended
 * @param reason the name of its {@link FailureReason} or {@link CancelReason}, or empty
 * @param options the {@link NewRun#options}, as submitted
 * @param payload the {@link NewRun#payload}, as submitted
 * @param result the result of a succeeded run, or the message of a {@link Settlement.Dropped}. For
 *     {@link CancelReason#DEPENDENCY}, the id of the run that failed or was cancelled. For {@link
 *     CancelReason#REPLACED}, the id of the run that its dependents now wait for. Otherwise empty.
 * @param errors the last 10 errors that settlements gave, oldest first
 * @param progress the last progress of its latest attempt, or empty
 */
public record StoredRun(
    String id,
    String task,
    String queue,
    @Nullable String key,
    int priority,
    RunState state,
    int attempts,
    long submittedAt,
    long dueAt,
    long startedAt,
    long endedAt,
    String reason,
    byte[] options,
    byte[] payload,
    byte[] result,
    List<byte[]> errors,
    byte[] progress) {
  /** Returns the total size of the options, payload, result, errors and progress, in bytes. */
  public long size() {
    long bytes = (long) options.length + payload.length + result.length + progress.length;
    for (byte[] error : errors) {
      bytes += error.length;
    }
    return bytes;
  }
}
