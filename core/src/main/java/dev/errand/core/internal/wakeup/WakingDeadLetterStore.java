package dev.errand.core.internal.wakeup;

import dev.errand.spi.Change;
import dev.errand.spi.DeadLetterStore;
import java.util.List;

/** Wakes workers for dead letters that are replayed. */
record WakingDeadLetterStore(DeadLetterStore store, WakeUps wakeUps) implements DeadLetterStore {
  @Override
  public long count() {
    return store.count();
  }

  @Override
  public List<Position> list(Position after, int limit) {
    return store.list(after, limit);
  }

  @Override
  public List<Change> replay(List<String> ids) {
    List<Change> changes = store.replay(ids);
    wakeUps.sendToAll();
    return changes;
  }

  @Override
  public List<Change> purge(List<String> ids) {
    return store.purge(ids);
  }
}
