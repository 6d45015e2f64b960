package dev.errand.spi;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import dev.errand.RunState;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A run as the store has it. A time that has not come about is 0.
 *
 * @param id its id
 * @param task the name of its task
 * @param queue the name of its queue
 * @param key its key
 * @param priority 0 to 9
 * @param state its state
 * @param attempts the attempts used, with the one that is running
 * @param submittedAt when it was accepted
 * @param dueAt when it is or was last due
 * @param startedAt when it was last claimed
 * @param endedAt when it ended
 * @param reason the name of its {@link FailureReason} or {@link CancelReason}, or empty
 * @param options as submitted
 * @param payload as submitted
 * @param result what the settlement that ended it gave as a result or a message; the id of the run
 *     at fault, for {@link CancelReason#DEPENDENCY}; the id of the run that its dependents follow,
 *     for {@link CancelReason#REPLACED}; or empty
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
  /** The size of its options, payload, result, errors and progress together, in bytes. */
  public long size() {
    long bytes = (long) options.length + payload.length + result.length + progress.length;
    for (byte[] error : errors) {
      bytes += error.length;
    }
    return bytes;
  }
}
