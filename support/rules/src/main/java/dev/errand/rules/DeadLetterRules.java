package dev.errand.rules;

import dev.errand.spi.Change;
import dev.errand.spi.DeadLetterStore;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Lists, replays and purges failed runs. */
final class DeadLetterRules implements DeadLetterStore {
  private final Step step;

  DeadLetterRules(Step step) {
    this.step = step;
  }

  @Override
  public long count() {
    Chores.sweep(step);
    return step.ledger.size(Index.DEAD);
  }

  @Override
  public List<Position> list(Position after, int limit) {
    Chores.sweep(step);
    Ledger.Entry from = new Ledger.Entry(after.endedAt(), after.id() + '\0');
    return step.ledger.range(Index.DEAD, from, Long.MAX_VALUE, limit).stream()
        .map(entry -> new Position(entry.score(), entry.member()))
        .toList();
  }

  @Override
  public List<Change> replay(List<String> ids) {
    return change(ids, this::replayWithParents);
  }

  @Override
  public List<Change> purge(List<String> ids) {
    return change(ids, this::purge);
  }

  private List<Change> change(List<String> ids, Function<RunRecord, Change> action) {
    ids.forEach(step.ledger.runs()::expect);
    List<Change> changes = new ArrayList<>();
    for (String id : ids) {
      RunRecord run = step.find(id);
      if (run == null) {
        changes.add(Change.GONE);
      } else {
        changes.add(run.isDeadLetter() ? action.apply(run) : Change.WRONG_STATE);
      }
    }
    return changes;
  }

  private Change replayWithParents(RunRecord run) {
    Change change = replay(run);
    RunRecord parent = step.find(run.parent);
    if (change == Change.DONE && parent != null && parent.isDeadLetter()) {
      replayWithParents(parent);
    }
    return change;
  }

  private Change replay(RunRecord run) {
    RunRecord holder = run.key == null ? null : step.keys.holder(run.task, run.key);
    if (holder != null && !holder.id.equals(run.id)) {
      return Change.KEY_TAKEN;
    }
    step.placement.lift(run);
    step.lifecycle.reopen(run);
    run.dueAt = step.now;
    run.expiresAt = 0;
    step.lifecycle.enqueue(run);
    return Change.DONE;
  }

  private Change purge(RunRecord run) {
    step.placement.lift(run);
    step.lifecycle.delete(run);
    return Change.DONE;
  }
}
