package dev.errand.rules;

import dev.errand.spi.Change;
import dev.errand.spi.DeadLetterStore;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Lists, replays and purges failed runs. */
final class DeadLetterRules implements DeadLetterStore {
  private final Operation operation;

  DeadLetterRules(Operation operation) {
    this.operation = operation;
  }

  @Override
  public long count() {
    Maintenance.sweep(operation);
    return operation.storage.size(Index.DEAD);
  }

  @Override
  public List<Position> list(Position after, int limit) {
    Maintenance.sweep(operation);
    Storage.Entry from = new Storage.Entry(after.endedAt(), after.id() + '\0');
    return operation.storage.range(Index.DEAD, from, Long.MAX_VALUE, limit).stream()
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
    ids.forEach(operation.storage.runs()::preload);
    List<Change> changes = new ArrayList<>();
    for (String id : ids) {
      RunRecord run = operation.find(id);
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
    RunRecord parent = operation.find(run.parent);
    if (change == Change.DONE && parent != null && parent.isDeadLetter()) {
      replayWithParents(parent);
    }
    return change;
  }

  private Change replay(RunRecord run) {
    RunRecord holder = run.key == null ? null : operation.keys.holder(run.task, run.key);
    if (holder != null && !holder.id.equals(run.id)) {
      return Change.KEY_TAKEN;
    }
    operation.indexer.unindex(run);
    operation.lifecycle.reopen(run);
    run.dueAt = operation.now;
    run.expiresAt = 0;
    operation.lifecycle.enqueue(run);
    return Change.DONE;
  }

  private Change purge(RunRecord run) {
    operation.indexer.unindex(run);
    operation.lifecycle.delete(run);
    return Change.DONE;
  }
}
