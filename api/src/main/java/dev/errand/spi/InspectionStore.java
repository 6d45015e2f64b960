package dev.errand.spi;

import dev.errand.RunState;
import dev.errand.admin.RunFilter;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Lists runs and reports what they wait for, on behalf of operators. No method changes anything,
 * and each does a bounded amount of work.
 */
public interface InspectionStore {
  /** The maximum number of runs that one request examines. */
  int MOST_EXAMINED = 1000;

  /** The maximum number of ids in each list of a {@link Standing}. */
  int MOST_NAMED = 20;

  /**
   * Returns the next ids that match the filter. It stops once it has {@code limit} ids or has
   * examined {@link #MOST_EXAMINED} runs. For example, if none of the next 1,000 waiting runs has
   * the filter's task, the slice has no ids but does have a {@link Slice#next}, from which the
   * caller continues.
   *
   * <p>The order depends on the state:
   *
   * <ul>
   *   <li>queued runs: the order in which they would be claimed;
   *   <li>scheduled and waiting runs: by due time;
   *   <li>running runs: any order;
   *   <li>failed runs: by the time that they ended, latest first;
   *   <li>succeeded and cancelled runs: by the end of their retention, latest first. A run whose
   *       retention has not begun, such as a workflow's step, is left out.
   * </ul>
   *
   * @param filter selects one state, or both SUCCEEDED and CANCELLED. It also names a queue, unless
   *     its states are ended ones.
   * @param after the {@link Slice#next} of the previous call with the same filter, or null to start
   */
  Slice list(RunFilter filter, @Nullable Position after, int limit);

  /** Returns what a run is waiting for, or empty unless the run is scheduled, waiting or queued. */
  Optional<Standing> standing(String id);

  /**
   * A position in a list, which only the store interprets. It stays valid when runs are added or
   * removed.
   *
   * @param score a sort key of the store's choice, at least 0
   * @param id the id of a run
   * @param part a further number of the store's choice, at least 0
   */
  record Position(long score, String id, int part) {}

  /**
   * One part of a list of runs.
   *
   * @param ids the ids of the matching runs
   * @param next the position to continue from, or null at the end of the list
   */
  record Slice(List<String> ids, @Nullable Position next) {}

  /**
   * What a scheduled, waiting or queued run is waiting for. Each list of ids has at most {@link
   * #MOST_NAMED}.
   *
   * @param state the run's state
   * @param alone whether the run is quarantined, having lost two workers
   * @param suspended whether the run is {@linkplain Settlement.Suspended waiting for its children}
   * @param children if it is suspended, the ids of its first children that have not ended
   * @param unmet how many of its dependencies have not succeeded
   * @param dependencies the ids of the first of those dependencies
   * @param keyHolder the id of a run with the same key whose attempt is still executing, or null
   * @param gates the gate that the run waits at, and each of its circuit breakers that is open and
   *     admits no attempt now
   * @param ahead for a queued run, how many runs of its queue would be claimed first, counted up to
   *     {@link #MOST_EXAMINED} + 1; otherwise 0
   */
  record Standing(
      RunState state,
      boolean alone,
      boolean suspended,
      List<String> children,
      int unmet,
      List<String> dependencies,
      @Nullable String keyHolder,
      List<ClosedGate> gates,
      int ahead) {}

  /**
   * A gate that a run cannot pass now.
   *
   * @param gate the gate, as the run lists it
   * @param held how many attempts hold it, or how many runs have a turn
   * @param nextRoomAt when the passing of time will give the gate more room, in epoch milliseconds;
   *     or 0 if it will not
   * @param holders the ids of the runs that hold the gate, followed by those that go first: queued
   *     runs that have room reserved, or the first exclusive run. Empty for a rate limit.
   */
  record ClosedGate(Gate gate, int held, long nextRoomAt, List<String> holders) {}
}
