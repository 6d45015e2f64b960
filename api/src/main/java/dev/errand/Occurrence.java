package dev.errand;

import java.time.Duration;
import java.time.Instant;

/**
 * Ties a run to the {@link Schedule} that submitted it, and lets the handler of a perpetual one
 * steer the runs that follow.
 *
 * <p>A change is stored before its method returns, and stays if the attempt then fails. It holds
 * until a handler changes it again, or a different schedule is put under the name. Each method
 * returns false, and changes nothing, if the schedule has been changed or removed since it
 * submitted this run, or has gone on to a later one.
 */
public interface Occurrence {
  /** The name of the schedule. */
  String schedule();

  /**
   * The time that this run stands for, which is the same in every attempt and replay. For a run
   * that makes up for several missed times, it is the latest of them. For a trigger, it is when
   * that came.
   */
  default Instant scheduledAt() {
    throw new UnsupportedOperationException("This occurrence does not know its time.");
  }

  /**
   * Makes the following runs from this call, which usually has a new payload.
   *
   * @throws IllegalArgumentException if a schedule cannot have this call
   * @throws IllegalStateException if the schedule is not perpetual
   */
  boolean nextCall(Call<?> call);

  /**
   * Sets how long after the end of this run, and of the following ones, the next is due.
   *
   * @throws IllegalStateException if the schedule is not perpetual
   */
  boolean nextInterval(Duration interval);

  /**
   * Lets no run follow this one, until the schedule is {@linkplain Schedules#resume resumed} or
   * changed.
   *
   * @throws IllegalStateException if the schedule is not perpetual
   */
  boolean stop();
}
