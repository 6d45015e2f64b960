package dev.errand.spi;

import dev.errand.RunState;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Lets a run have children, which is how a workflow has steps. The parent {@linkplain
 * Settlement.Suspended waits} for them with no worker.
 *
 * <p>A child stays as long as its parent does. Children that have not ended are cancelled when the
 * parent succeeds, is cancelled or is deleted. Replaying a child also replays a parent that has
 * failed. A parent is never replaced in place: the replacement is a new run.
 */
public interface StepStore {
  /** The family of a run, unless the run is gone. */
  Optional<Family> read(String id);

  /**
   * Stores children of a run, if the claim with this token still holds it and it has not been
   * cancelled. A child that exists is left as it is, and no queue is too full for one. A child that
   * a gate drops is stored as cancelled. One that has ended and outlived its parent joins the
   * family as it is, raises its version, and is treated as under {@code reopen}.
   *
   * @param group the children that are counted together
   * @param children at most 1,000, with no key, dependency or debounce
   * @param reopen whether a child that has failed or been cancelled starts again as given here,
   *     which counts as a replay of it; one that a session still holds does not
   * @return false if nothing was stored
   */
  boolean add(String id, long token, String group, List<NewRun> children, boolean reopen);

  /**
   * As {@link #add}, for children whose failure the parent handles. Such a child ends as FAILED,
   * but is no dead letter: the {@link DeadLetterStore} neither counts nor lists it, and answers
   * {@link Change#WRONG_STATE} for it. The default adds ordinary children.
   */
  default boolean addHandled(
      String id, long token, String group, List<NewRun> children, boolean reopen) {
    return add(id, token, group, children, reopen);
  }

  /**
   * The place in its family of each of these runs that has a parent or a checkpoint. The default
   * finds none.
   *
   * @param ids at most 1,000
   */
  default Portion<Member> members(List<String> ids) {
    return new Portion<>(List.of(), ids.size());
  }

  /**
   * Stores a run's {@link Family#checkpoint}, on the same condition as {@link #add}.
   *
   * @return false if nothing was stored
   */
  boolean checkpoint(String id, long token, byte[] checkpoint);

  /**
   * A run's children, in numbers.
   *
   * @param version rises when the last open child of a group ends, and when a child fails, is
   *     cancelled or is purged
   * @param replays how often the run has been replayed since it first had a child or a checkpoint
   * @param checkpoint as last stored, or empty
   * @param groups by name
   */
  record Family(long version, int replays, byte[] checkpoint, Map<String, Tally> groups) {}

  /**
   * A run that is a child, a parent or both.
   *
   * @param id the run
   * @param state its state
   * @param parent the id of its parent, if it has one
   * @param group its group among that parent's children, or empty
   * @param handled whether it was stored by {@link #addHandled}
   * @param checkpoint its own checkpoint, or empty
   */
  record Member(
      String id,
      RunState state,
      @Nullable String parent,
      String group,
      boolean handled,
      byte[] checkpoint) {}

  /**
   * The children of one group.
   *
   * @param total how many there are
   * @param open those that have not ended
   * @param failed those that have failed or been cancelled
   */
  record Tally(int total, int open, int failed) {
    /** Of a group with no children. */
    public static final Tally NONE = new Tally(0, 0, 0);
  }
}
