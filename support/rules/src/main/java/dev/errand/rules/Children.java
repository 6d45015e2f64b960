package dev.errand.rules;

import static dev.errand.rules.Constants.CHILD_ENDED;
import static dev.errand.rules.Constants.CHILD_OPEN;
import static java.util.Objects.requireNonNull;

import dev.errand.CancelReason;
import dev.errand.RunState;
import dev.errand.spi.NewRun;
import dev.errand.spi.Portion;
import dev.errand.spi.StepStore;
import dev.errand.spi.Topic;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Tracks the children of runs, such as a workflow's steps. A suspended parent is woken when a child
 * fails, or when the last open child of a group ends.
 */
final class Children implements StepStore {
  private final Operation operation;

  Children(Operation operation) {
    this.operation = operation;
  }

  @Override
  public Optional<Family> read(String id) {
    return Optional.ofNullable(operation.find(id))
        .map(run -> run.family == null ? new FamilyRecord() : run.family)
        .map(
            family ->
                new Family(
                    family.version, family.replays, family.checkpoint, Map.copyOf(family.groups)));
  }

  @Override
  public boolean add(String id, long token, String group, List<NewRun> children, boolean reopen) {
    return addChildren(id, token, group, children, reopen, false);
  }

  @Override
  public boolean addHandled(
      String id, long token, String group, List<NewRun> children, boolean reopen) {
    return addChildren(id, token, group, children, reopen, true);
  }

  @Override
  public Portion<Member> members(List<String> ids) {
    ids.forEach(operation.storage.runs()::preload);
    List<Member> members = new ArrayList<>();
    int examined = 0;
    for (long bytes = 0; examined < ids.size() && bytes < Portion.BYTES; examined++) {
      RunRecord run = operation.find(ids.get(examined));
      byte[] checkpoint =
          run == null || run.family == null ? RunRecord.NONE : run.family.checkpoint;
      if (run != null && (run.parent != null || checkpoint.length > 0)) {
        String group = run.parent == null ? "" : run.group;
        members.add(new Member(run.id, run.state, run.parent, group, run.handled, checkpoint));
        bytes += checkpoint.length;
      }
    }
    return new Portion<>(members, examined);
  }

  private boolean addChildren(
      String id, long token, String group, List<NewRun> children, boolean reopen, boolean handled) {
    if (claimed(id, token) == null) {
      return false;
    }
    new RunRules(operation).preload(children);
    for (NewRun call : children) {
      RunRecord child = operation.storage.runs().get(call.id());
      if (child == null) {
        child = new RunRecord(call.id(), call.task(), operation.now);
        child.parent = id;
        child.group = group;
        count(child, 1, 1, 0);
        start(child, call, handled);
        continue;
      }
      boolean orphan = child.parent == null && child.state.isEnded();
      if (orphan) {
        adopt(child, id, group);
      }
      if ((reopen || orphan)
          && id.equals(child.parent)
          && child.owner == 0
          && failures(child) == 1) {
        operation.indexer.unindex(child);
        operation.lifecycle.reopen(child);
        start(child, call, handled);
      }
    }
    return true;
  }

  @Override
  public boolean checkpoint(String id, long token, byte[] checkpoint) {
    RunRecord run = claimed(id, token);
    if (run != null) {
      requireNonNull(run.family).checkpoint = checkpoint;
      operation.storage.runs().put(id, run);
      operation.hint(Topic.CHANGED, id);
    }
    return run != null;
  }

  /**
   * Makes a parent wait for its children. If the family's version is no longer the one that the
   * worker read, the worker has missed a change, so the parent is queued again instead.
   */
  void suspend(RunRecord run, long version) {
    run.losses = 0;
    run.expiresAt = 0;
    if (run.successor != null || !canBeWoken(run.family, version)) {
      operation.lifecycle.requeue(run);
    } else {
      run.suspended = true;
      run.state = RunState.WAITING;
      operation.indexer.index(run);
    }
  }

  /** A failover can lose the children that a worker has added while the worker's claim survives. */
  private static boolean canBeWoken(@Nullable FamilyRecord family, long version) {
    return family != null
        && family.version == version
        && family.groups.values().stream().anyMatch(tally -> tally.open() > 0);
  }

  void ended(RunRecord run) {
    if (run.parent != null
        && (count(run, 0, -1, failures(run)).open() == 0 || failures(run) == 1)) {
      signal(run.parent);
    }
  }

  /**
   * Updates the counts for a run that is being reopened. Call this before the run's state changes.
   */
  void reopened(RunRecord run) {
    if (run.family != null) {
      run.family.replays++;
    }
    if (run.parent != null) {
      count(run, 0, 1, -failures(run));
    }
  }

  /** Takes a run that has ended out of its parent's family. */
  void leave(RunRecord run) {
    if (run.parent != null) {
      count(run, -1, 0, -failures(run));
      operation.storage.remove(Index.children(run.parent), run.id);
      signal(run.parent);
      run.parent = null;
    }
  }

  boolean hasChildren(RunRecord run) {
    return run.family != null && operation.storage.first(Index.children(run.id)) != null;
  }

  /**
   * Cancels the open children of a parent that has succeeded or was cancelled, and deletes the
   * ended ones once the parent is past its retention. Handles up to {@code max}, and returns how
   * many.
   */
  int cleanUp(RunRecord run, int max) {
    if (run.family == null || !run.state.isEnded() || run.state == RunState.FAILED) {
      return 0;
    }
    Index children = Index.children(run.id);
    List<Storage.Entry> open = operation.storage.upTo(children, CHILD_OPEN, max);
    for (Storage.Entry entry : open) {
      RunRecord child = operation.run(entry);
      operation.indexer.unindex(child);
      operation.lifecycle.cancel(child, CancelReason.REQUESTED);
      operation.notice(child);
    }
    List<Storage.Entry> ended =
        operation.storage.upTo(
            children, CHILD_ENDED, run.isPastRetention(operation.now) ? max - open.size() : 0);
    for (Storage.Entry entry : ended) {
      RunRecord child = operation.run(entry);
      if (child.owner == 0) {
        operation.indexer.unindex(child);
        operation.lifecycle.delete(child);
      } else {
        leave(child);
        operation.storage.runs().put(child.id, child);
      }
    }
    return open.size() + ended.size();
  }

  private @Nullable RunRecord claimed(String id, long token) {
    RunRecord run = operation.find(id);
    if (run == null || run.state != RunState.RUNNING || run.token != token) {
      return null;
    }
    run.family = run.family == null ? new FamilyRecord() : run.family;
    operation.storage.runs().put(id, run);
    return run;
  }

  /** A child can outlive a purged parent, and a replay can make that parent again. */
  private void adopt(RunRecord child, String parent, String group) {
    operation.indexer.unindex(child);
    child.parent = parent;
    child.group = group;
    child.keepUntil = 0;
    operation.indexer.index(child);
    count(child, 1, 0, failures(child));
    signal(parent);
  }

  private void start(RunRecord child, NewRun call, boolean handled) {
    child.handled = handled;
    RunRules.fill(operation, child, call);
    RunRules.setDeadline(operation, child, call);
    if (operation.gates.takeCallTokens(child.gates)) {
      operation.lifecycle.enqueue(child);
    } else {
      operation.lifecycle.cancel(child, CancelReason.DROPPED);
    }
  }

  private Tally count(RunRecord child, int total, int open, int failed) {
    RunRecord parent = requireNonNull(operation.storage.runs().get(requireNonNull(child.parent)));
    Map<String, Tally> groups = requireNonNull(parent.family).groups;
    Tally old = groups.getOrDefault(child.group, Tally.NONE);
    Tally tally = new Tally(old.total() + total, old.open() + open, old.failed() + failed);
    groups.put(child.group, tally);
    operation.storage.runs().put(parent.id, parent);
    operation.storage.add(Index.children(parent.id), open > 0 ? CHILD_OPEN : CHILD_ENDED, child.id);
    return tally;
  }

  private void signal(String id) {
    RunRecord parent = requireNonNull(operation.storage.runs().get(id));
    requireNonNull(parent.family).version++;
    if (parent.suspended) {
      operation.indexer.unindex(parent);
      parent.suspended = false;
      operation.lifecycle.enqueue(parent);
    }
    operation.storage.runs().put(id, parent);
  }

  private static int failures(RunRecord run) {
    return run.state == RunState.FAILED || run.state == RunState.CANCELLED ? 1 : 0;
  }
}
