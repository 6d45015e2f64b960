package dev.errand.spi;

import dev.errand.RunState;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Stores the children of runs, which is how a workflow has steps. While its children execute, the
 * parent is {@linkplain Settlement.Suspended suspended} and occupies no worker.
 *
 * <p>For example, a workflow with one step of three items goes like this:
 *
 * <ol>
 *   <li>A worker claims the parent, and {@linkplain #read reads} its family, at version 0.
 *   <li>It stores a {@link #checkpoint}, {@linkplain #add adds} three children in one group, and
 *       settles the parent as suspended at version 0.
 *   <li>Two children succeed, which leaves the version unchanged. When the third succeeds, the
 *       group has no open child, so the version rises and the parent is queued.
 *   <li>A worker claims the parent again, reads the children's results, and settles it as
 *       succeeded.
 * </ol>
 *
 * <p>A child is retained as long as its parent is. Children that have not ended are cancelled when
 * the parent succeeds, is cancelled or is deleted. Replaying a child also replays a parent that has
 * failed. A parent is never replaced in place: the replacement is a new run.
 */
public interface StepStore {
  /**
   * Returns a run's checkpoint and the counts of its children, or empty if the run does not exist.
   */
  Optional<Family> read(String id);

  /**
   * Adds children to a run, provided that the claim with this token still holds the run and the run
   * has not been cancelled.
   *
   * <ul>
   *   <li>A child that already exists is left unchanged, unless {@code reopen} applies to it. So
   *       the call is safe to repeat.
   *   <li>A queue's maximum length does not apply to children.
   *   <li>A child that a gate drops is stored as cancelled.
   *   <li>An ended child that outlived an earlier parent with this id joins the family as it is,
   *       and raises the family's version. It is then treated as if {@code reopen} were true.
   * </ul>
   *
   * @param id the id of the parent
   * @param token the {@link Claim#token} of the parent
   * @param group the name under which these children are counted, such as a step's name
   * @param children at most 1,000, with no key, dependency or debounce
   * @param reopen whether a failed or cancelled child starts again as given here, which counts as a
   *     replay of that child. A child that a session still holds is not reopened.
   * @return false if the claim no longer holds the parent, in which case nothing was stored
   */
  boolean add(String id, long token, String group, List<NewRun> children, boolean reopen);

  /**
   * As {@link #add}, for children whose failure the parent handles, such as a step with a fallback.
   * Such a child can end as FAILED, but is not a dead letter: the {@link DeadLetterStore} neither
   * counts nor lists it, and answers {@link Change#WRONG_STATE} for it. The default adds ordinary
   * children.
   */
  default boolean addHandled(
      String id, long token, String group, List<NewRun> children, boolean reopen) {
    return add(id, token, group, children, reopen);
  }

  /**
   * Returns the family details of the runs among these that have a parent or a checkpoint. The
   * default returns none.
   *
   * @param ids at most 1,000
   */
  default Portion<Member> members(List<String> ids) {
    return new Portion<>(List.of(), ids.size());
  }

  /**
   * Stores a run's {@link Family#checkpoint}, provided that the claim with this token still holds
   * the run and the run has not been cancelled.
   *
   * @return false if nothing was stored
   */
  boolean checkpoint(String id, long token, byte[] checkpoint);

  /**
   * A run's checkpoint, and the counts of its children.
   *
   * @param version a counter that rises when the last open child of a group ends, and when any
   *     child fails, is cancelled or is purged
   * @param replays how often the run has been replayed since it first had a child or a checkpoint
   * @param checkpoint the checkpoint last stored, or an empty array
   * @param groups the counts of each group, by its name
   */
  record Family(long version, int replays, byte[] checkpoint, Map<String, Tally> groups) {}

  /**
   * A run that is a child, a parent or both.
   *
   * @param id the id of the run
   * @param state its state
   * @param parent the id of its parent, or null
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
   * The counts of one group of children.
   *
   * @param total how many children the group has
   * @param open how many have not ended
   * @param failed how many have failed or been cancelled
   */
  record Tally(int total, int open, int failed) {
    /** The counts of a group with no children. */
    public static final Tally NONE = new Tally(0, 0, 0);
  }
}
