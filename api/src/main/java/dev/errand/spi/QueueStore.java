package dev.errand.spi;

import dev.errand.RunState;
import dev.errand.admin.QueueInfo;
import java.util.List;
import java.util.Set;

/** Counts and controls queues. */
public interface QueueStore {
  /** Returns the names of the queues that have had a run or a setting. */
  Set<String> names();

  /** Returns the counts and settings of a queue. An unused queue has no runs. */
  QueueInfo info(String queue);

  /** Changes a setting of a queue. The value 0 removes the setting. */
  void set(String queue, Setting setting, long value);

  /**
   * Returns the ids of a queue's first runs in one state. Queued runs come in the order in which
   * they would be claimed, scheduled and waiting runs by due time, and running runs in any order.
   *
   * @param state a state that is not an ended one
   * @param limit the maximum number of ids, at most 1,000
   */
  List<String> runs(String queue, RunState state, int limit);

  /**
   * Cancels the runs among these that are scheduled, waiting or queued. Each loses its payload and
   * its key, and its record is kept for a minute.
   *
   * @param ids at most 1,000
   * @return how many were cancelled
   */
  int discard(List<String> ids);

  /** A setting of a queue. */
  enum Setting {
    /** 1 if the queue is paused, so that no run is claimed from it. */
    PAUSED,
    /** The number of scheduled, waiting and queued runs at which a new one is refused. */
    MAX_LENGTH,
    /** The {@link NewRun.Timing#expiresAfter} of new runs that have none, in milliseconds. */
    TIME_TO_LIVE
  }
}
