package dev.errand.admin;

import dev.errand.Call;
import dev.errand.QueueFullException;
import dev.errand.RunState;
import dev.errand.RunStatus;
import java.time.Duration;
import java.util.List;

/**
 * Inspects and controls the queues of a namespace. A queue exists from its first use, and need not
 * be created.
 */
public interface Queues {
  /** Returns every queue that has been used, in order of name. */
  List<QueueInfo> list();

  /** Returns the counts and settings of one queue. A queue that was never used has no runs. */
  QueueInfo get(String queue);

  /**
   * Stops all workers from claiming runs from the queue. The queue still accepts new runs, and
   * running handlers continue.
   */
  void pause(String queue);

  /** Undoes {@link #pause}. */
  void resume(String queue);

  /**
   * Sets the queue's maximum {@linkplain QueueInfo#length length}. While the queue is at that
   * length, submitting to it throws {@link QueueFullException}. By default there is no maximum.
   *
   * @throws IllegalArgumentException if the length is below 1
   */
  void setMaxLength(String queue, int length);

  /** Undoes {@link #setMaxLength}. */
  void removeMaxLength(String queue);

  /**
   * Sets the {@link Call#expiresAfter} of calls that are submitted from now on and set none of
   * their own. By default runs do not expire.
   *
   * @throws IllegalArgumentException if the period is not positive
   */
  void setTimeToLive(String queue, Duration period);

  /** Undoes {@link #setTimeToLive} for later calls. */
  void removeTimeToLive(String queue);

  /**
   * Cancels and deletes the runs that are now scheduled, waiting or queued, with their payloads,
   * keys and limits. Running runs continue. Only each run's outcome is kept, for a minute.
   *
   * @return how many runs were cancelled
   */
  long clear(String queue);

  /**
   * Returns the queue's first runs in one state. Queued runs come in the order in which they would
   * start, and scheduled and waiting runs by due time.
   *
   * @param size the maximum number of runs, from 1 to 1,000
   * @throws IllegalArgumentException if the state is an ended one, or the size is out of range
   */
  List<RunStatus> runs(String queue, RunState state, int size);
}
