package dev.errand.rules;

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
  private static final long DISCARDED_RETENTION = 60_000;

  private final Step step;

  QueueRules(Step step) {
    this.step = step;
  }

  @Override
  public Set<String> names() {
    return Set.copyOf(step.ledger.queues().names());
  }

  @Override
  public QueueInfo info(String name) {
    QueueRecord queue = step.queue(name);
    long most = queue.setting(Setting.MAX_LENGTH);
    long life = queue.setting(Setting.TIME_TO_LIVE);
    return new QueueInfo(
        name,
        step.ledger.size(Index.scheduled(name)),
        step.ledger.size(Index.waiting(name)),
        lanes(name).stream().mapToLong(step.ledger::size).sum(),
        step.ledger.size(Index.running(name)),
        queue.setting(Setting.PAUSED) != 0,
        most == 0 ? OptionalInt.empty() : OptionalInt.of((int) most),
        life == 0 ? Optional.empty() : Optional.of(Duration.ofMillis(life)));
  }

  @Override
  public void set(String name, Setting setting, long value) {
    QueueRecord queue = step.queue(name);
    queue.settings.put(setting, value);
    step.ledger.queues().put(name, queue);
    step.hint(Topic.WORK, name);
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
    return step.ledger.merge(indexes, Long.MAX_VALUE, limit).stream()
        .map(Ledger.Entry::member)
        .toList();
  }

  @Override
  public int discard(List<String> ids) {
    ids.forEach(step.ledger.runs()::expect);
    int discarded = 0;
    for (String id : ids) {
      RunRecord run = step.find(id);
      if (run != null && run.isPending()) {
        step.placement.lift(run);
        step.keys.forget(run);
        run.key = null;
        run.uniqueFor = 0;
        run.options = RunRecord.NONE;
        run.payload = RunRecord.NONE;
        step.lifecycle.cancel(run, CancelReason.REQUESTED);
        step.placement.lift(run);
        run.keepUntil = run.parent == null ? step.now + DISCARDED_RETENTION : 0;
        step.placement.lay(run);
        discarded++;
      }
    }
    return discarded;
  }

  private List<Index> lanes(String queue) {
    return step.queue(queue).lanes.keySet().stream().map(lane -> Index.lane(queue, lane)).toList();
  }
}
