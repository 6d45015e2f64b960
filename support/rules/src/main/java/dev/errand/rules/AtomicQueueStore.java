package dev.errand.rules;

import dev.errand.RunState;
import dev.errand.admin.QueueInfo;
import dev.errand.spi.QueueStore;
import java.util.List;
import java.util.Set;

/** Applies each request to a {@link QueueStore} in a {@link Step} of its own. */
record AtomicQueueStore(StepwiseStore store) implements QueueStore {
  @Override
  public Set<String> names() {
    return store.applyFully(step -> step.queues().names());
  }

  @Override
  public QueueInfo info(String queue) {
    return store.applyFully(step -> step.queues().info(queue));
  }

  @Override
  public void set(String queue, Setting setting, long value) {
    store.perform(step -> step.queues().set(queue, setting, value));
  }

  @Override
  public List<String> runs(String queue, RunState state, int limit) {
    return store.applyFully(step -> step.queues().runs(queue, state, limit));
  }

  @Override
  public int discard(List<String> ids) {
    return store.applyFully(step -> step.queues().discard(ids));
  }
}
