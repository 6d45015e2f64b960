package dev.errand;

import java.time.Duration;
import java.time.Instant;

/**
 * Tells a handler which {@link Schedule} submitted its run, and lets the handler of a perpetual
 * schedule change the runs that follow. Get it from {@link TaskContext#occurrence}.
 *
 * <p>A change is stored before its method returns, and stays even if the attempt then fails. It
 * applies until a handler changes it again, or a different schedule is put under the same name. A
 * method returns false and changes nothing if the schedule was changed or removed after it
 * submitted this run, or has already moved on to a later run.
 */
public interface Occurrence {
  /** Returns the name of the schedule. */
  String schedule();

  /**
   * Returns the scheduled time of this run, which is the same in every attempt and replay. For a
   * run that makes up for several missed times, it is the latest of them. For a {@linkplain
   * Schedules#trigger triggered} run, it is the time of the trigger.
   */
  default Instant scheduledAt() {
    throw new UnsupportedOperationException("This occurrence does not know its time.");
  }

  /**
   * Sets the call that the following runs are made from, usually to give them a new payload.
   *
   * @return whether the change was stored
   * @throws IllegalArgumentException if a schedule cannot have this call
   * @throws IllegalStateException if the schedule is not perpetual
   */
  boolean nextCall(Call<?> call);

  /**
   * Sets the interval between the end of a run and the next, starting with this run.
   *
   * @return whether the change was stored
   * @throws IllegalStateException if the schedule is not perpetual
   */
  boolean nextInterval(Duration interval);

  /**
   * Stops the schedule after this run, until it is {@linkplain Schedules#resume resumed} or
   * changed.
   *
   * @return whether the change was stored
   * @throws IllegalStateException if the schedule is not perpetual
   */
  boolean stop();
}
