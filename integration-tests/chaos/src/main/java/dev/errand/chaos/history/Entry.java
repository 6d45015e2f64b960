package dev.errand.chaos.history;

import com.fasterxml.jackson.annotation.JsonProperty;
import com.fasterxml.jackson.annotation.JsonTypeInfo;
import dev.errand.Disposition;
import dev.errand.RunState;
import java.util.List;

/**
 * A line of a journal. Times are from {@link System#nanoTime}, which on Linux is one clock for all
 * processes, and which a skewed wall clock does not move.
 *
 * <p>An execution is one call of a handler. Its id is its worker's name, a slash and a count. The
 * handler returns or throws that id, so a stored outcome says which execution the backend took.
 */
@JsonTypeInfo(use = JsonTypeInfo.Id.SIMPLE_NAME, include = JsonTypeInfo.As.WRAPPER_OBJECT)
public sealed interface Entry {
  /** Written before each try to submit the jobs. */
  record Offered(long at, List<Job> jobs) implements Entry {}

  /** The submit returned. */
  record Answered(long at, List<Receipt> receipts) implements Entry {}

  /** The answer for the job with this name. */
  record Receipt(String job, String run, Disposition disposition) {}

  /** The submit threw, so its runs may exist or not. */
  record Refused(long at, long since, String message) implements Entry {}

  /** A handler was called. The inputs are the results that it was given. */
  record Started(long at, String execution, String run, int attempt, Job job, List<String> inputs)
      implements Entry {}

  /** Written before the handler returns or throws. */
  record Returned(long at, String execution, Ending ending) implements Entry {}

  /** How a handler ended. */
  enum Ending {
    RESULT,
    THREW,
    INTERRUPTED
  }

  /** A worker's listener, or the answer to a cancel, said that this process ended the run. */
  record Announced(long at, String run, RunState state, String reason) implements Entry {}

  /**
   * A client read the run. The result and the errors are ids of executions. It is {@code last} if
   * nobody will read the run again.
   */
  record Observed(
      String run, RunState state, String reason, String result, List<String> errors, boolean last)
      implements Entry {}

  /** The worker is about to close, and so to give up its lease. */
  record Closing(long at, String worker) implements Entry {}

  /** A fault. {@code workerLosses} is the most lost workers that it can have caused for one run. */
  record Injected(long at, long until, String fault, @JsonProperty("blows") int workerLosses)
      implements Entry {}

  /** Something that should be gone was still there at the end. */
  record Leftover(String what) implements Entry {}

  /** A reading in a soak. */
  record Sampled(long at, String process, Gauge gauge, long value) implements Entry {}

  /** A process has carried out the command with this number. */
  record Done(long command, long answer) implements Entry {}
}
