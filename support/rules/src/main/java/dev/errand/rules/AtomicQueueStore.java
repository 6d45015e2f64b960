package dev.errand.rules;

import dev.errand.RunState;
import dev.errand.admin.QueueInfo;
import dev.errand.spi.QueueStore;
import java.util.List;
import java.util.Set;

/** Applies each request to a {@link QueueStore} in a {@link Operation} of its own. */
record AtomicQueueStore(RulesStore store) implements QueueStore {
  @Override
  public Set<String> names() {
    return store.applyAndPropagate(operation -> operation.queues().names());
  }

  @Override
  public QueueInfo info(String queue) {
    return store.applyAndPropagate(operation -> operation.queues().info(queue));
  }

  @Override
  public void set(String queue, Setting setting, long value) {
    store.perform(operation -> operation.queues().set(queue, setting, value));
  }

  @Override
  public List<String> runs(String queue, RunState state, int limit) {
    return store.applyAndPropagate(operation -> operation.queues().runs(queue, state, limit));
  }

  @Override
  public int discard(List<String> ids) {
    return store.applyAndPropagate(operation -> operation.queues().discard(ids));
  }
}
