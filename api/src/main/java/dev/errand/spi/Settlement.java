package dev.errand.spi;

import dev.errand.CancelReason;
import dev.errand.FailureReason;
import java.util.List;

/**
 * A worker's report of how a {@link Claim} ended. The store applies it only if the session still
 * holds the run under the same token, and otherwise discards it.
 *
 * <p>For example, worker A claims a run and stalls until its lease expires. The store gives the run
 * to worker B. When A then sends {@link Succeeded}, the store discards that, and only B's
 * settlement counts.
 *
 * <p>If the run was replaced while it executed, a settlement that would let it continue, such as
 * {@link Retried} or {@link Released}, cancels it as {@link CancelReason#REPLACED} instead.
 */
public sealed interface Settlement {
  /**
   * A token that matches any claim of this session. A worker uses it to hand back a run whose claim
   * it never received.
   */
  long ANY_TOKEN = 0;

  /** Returns the id of the run. */
  String id();

  /** Returns the {@link Claim#token}, or {@link #ANY_TOKEN}. */
  long token();

  /** The handler returned, and the run succeeds with this result. */
  record Succeeded(String id, long token, byte[] result) implements Settlement {}

  /**
   * The attempt failed, and the run gets another.
   *
   * @param error the failure, to add to the run's {@link StoredRun#errors}
   * @param delay the milliseconds until the next attempt is due
   */
  record Retried(String id, long token, byte[] error, long delay) implements Settlement {}

  /**
   * The run fails, and becomes a dead letter.
   *
   * @param error the failure, to add to the run's {@link StoredRun#errors}
   * @param attempted whether the handler was called, so that the attempt counts
   */
  record Failed(String id, long token, FailureReason reason, byte[] error, boolean attempted)
      implements Settlement {}

  /**
   * The worker hands the run back, and the attempt does not count.
   *
   * @param delay the milliseconds until the run is due again, or 0 to return it to its old place in
   *     its queue
   */
  record Released(String id, long token, long delay) implements Settlement {}

  /**
   * The run is cancelled as {@link CancelReason#DROPPED}, and the attempt does not count.
   *
   * @param message the explanation, to store as the run's {@link StoredRun#result}
   */
  record Dropped(String id, long token, byte[] message) implements Settlement {}

  /**
   * The run waits for its {@linkplain StepStore children}, until its {@link
   * StepStore.Family#version} changes. If the version has already changed, or all of its children
   * have ended, the run is queued again at once. The attempt does not count, the run's count of
   * lost workers is reset, and the run can no longer expire.
   *
   * @param version the family's version that the worker last read
   */
  record Suspended(String id, long token, long version) implements Settlement {}

  /**
   * The worker supplies the gates of a run that {@linkplain Claim#needsGates was submitted without
   * them}. The run goes back and must pass these gates like any other. The attempt does not count.
   */
  record Limited(String id, long token, List<Gate> gates) implements Settlement {}
}
