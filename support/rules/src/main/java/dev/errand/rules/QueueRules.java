package dev.errand.rules;

import static dev.errand.rules.Constants.DISCARDED_RETENTION;

import dev.errand.CancelReason;
import dev.errand.RunState;
import dev.errand.admin.QueueInfo;
import dev.errand.spi.QueueStore;
import dev.errand.spi.Topic;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;

/** Counts and controls queues. */
final class QueueRules implements QueueStore {
  private final Operation operation;

  QueueRules(Operation operation) {
    this.operation = operation;
  }

  @Override
  public Set<String> names() {
    return Set.copyOf(operation.storage.queues().names());
  }

  @Override
  public QueueInfo info(String name) {
    QueueRecord queue = operation.queue(name);
    long max = queue.setting(Setting.MAX_LENGTH);
    long timeToLive = queue.setting(Setting.TIME_TO_LIVE);
    return new QueueInfo(
        name,
        operation.storage.size(Index.scheduled(name)),
        operation.storage.size(Index.waiting(name)),
        lanes(name).stream().mapToLong(operation.storage::size).sum(),
        operation.storage.size(Index.running(name)),
        queue.setting(Setting.PAUSED) != 0,
        max == 0 ? OptionalInt.empty() : OptionalInt.of((int) max),
        timeToLive == 0 ? Optional.empty() : Optional.of(Duration.ofMillis(timeToLive)));
  }

  @Override
  public void set(String name, Setting setting, long value) {
    QueueRecord queue = operation.queue(name);
    queue.settings.put(setting, value);
    operation.storage.queues().put(name, queue);
    operation.hint(Topic.WORK, name);
  }

  @Override
  public List<String> runs(String queue, RunState state, int limit) {
    List<Index> indexes =
        switch (state) {
          case SCHEDULED -> List.of(Index.scheduled(queue));
          case WAITING -> List.of(Index.waiting(queue));
          case QUEUED -> lanes(queue);
          case RUNNING -> List.of(Index.running(queue));
          default -> List.of();
        };
    return operation.storage.merge(indexes, Long.MAX_VALUE, limit).stream()
        .map(Storage.Entry::member)
        .toList();
  }

  @Override
  public int discard(List<String> ids) {
    ids.forEach(operation.storage.runs()::preload);
    int discarded = 0;
    for (String id : ids) {
      RunRecord run = operation.find(id);
      if (run != null && run.isPending()) {
        operation.indexer.unindex(run);
        operation.keys.forget(run);
        run.key = null;
        run.uniqueFor = 0;
        run.options = RunRecord.NONE;
        run.payload = RunRecord.NONE;
        operation.lifecycle.cancel(run, CancelReason.REQUESTED);
        operation.indexer.unindex(run);
        run.keepUntil = run.parent == null ? operation.now + DISCARDED_RETENTION : 0;
        operation.indexer.index(run);
        discarded++;
      }
    }
    return discarded;
  }

  private List<Index> lanes(String queue) {
    return operation.queue(queue).lanes.keySet().stream()
        .map(lane -> Index.lane(queue, lane))
        .toList();
  }
}
