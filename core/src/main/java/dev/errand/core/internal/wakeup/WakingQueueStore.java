package dev.errand.core.internal.wakeup;

import dev.errand.RunState;
import dev.errand.admin.QueueInfo;
import dev.errand.spi.QueueStore;
import java.util.List;
import java.util.Set;

/** Wakes workers for a queue whose settings change. */
record WakingQueueStore(QueueStore store, WakeUps wakeUps) implements QueueStore {
  @Override
  public Set<String> names() {
    return store.names();
  }

  @Override
  public QueueInfo info(String queue) {
    return store.info(queue);
  }

  @Override
  public void set(String queue, Setting setting, long value) {
    store.set(queue, setting, value);
    wakeUps.send(queue);
  }

  @Override
  public List<String> runs(String queue, RunState state, int limit) {
    return store.runs(queue, state, limit);
  }

  @Override
  public int discard(List<String> ids) {
    return store.discard(ids);
  }
}
