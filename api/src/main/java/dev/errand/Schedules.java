package dev.errand;

import dev.errand.admin.ScheduleInfo;
import java.util.List;
import java.util.Optional;

/**
 * Stores and controls the schedules of a namespace. Get it from {@link Errand#schedules}. The
 * backend keeps the schedules and the workers submit their occurrences, so nothing is submitted
 * while no worker is open.
 */
public interface Schedules {
  /**
   * Stores a schedule under its name. Putting the same schedule again changes nothing, so an
   * application may do so at every start. A changed schedule replaces the old one, and keeps the
   * next time if only the call or an option differs. A paused schedule stays paused.
   *
   * <p>The call's payload is written as JSON now. {@link SubmitMiddleware} sees neither the call
   * nor its occurrences.
   *
   * @throws IllegalArgumentException if the call cannot be stored, as for {@link Errand#submit}
   */
  void put(Schedule schedule);

  /** Returns every schedule, in order of name. One that cannot be read is logged and left out. */
  List<ScheduleInfo> list();

  /**
   * Returns the schedule with this name, or empty if there is none.
   *
   * @throws ErrandException if the stored schedule cannot be read
   */
  Optional<ScheduleInfo> get(String name);

  /**
   * Stops submitting the schedule's occurrences until it is resumed. A run that was already
   * submitted continues.
   *
   * @return false if there is no such schedule
   */
  boolean pause(String name);

  /**
   * Undoes {@link #pause} and {@link Occurrence#stop}. Occurrences that were missed in between are
   * not made up, but a perpetual schedule whose interval has passed continues at once.
   *
   * @return false if there is no such schedule
   */
  boolean resume(String name);

  /**
   * Submits an occurrence now, even if the schedule is paused. The next scheduled time is
   * unchanged, except that a perpetual schedule continues from the end of this run. If the previous
   * run has not ended and overlap is not allowed, this returns that run as a {@link
   * Disposition#DUPLICATE}.
   *
   * @return the run, whose result is JSON text, or empty if there is no such schedule
   * @throws QueueFullException if the queue is at its maximum length
   */
  Optional<Run<String>> trigger(String name);

  /**
   * Deletes a schedule. A run that was already submitted continues.
   *
   * @return false if there was no such schedule
   */
  boolean remove(String name);
}
