package dev.errand.rules;

import static java.util.Objects.requireNonNull;

import dev.errand.RunState;
import dev.errand.admin.RunFilter;
import dev.errand.rules.Storage.Entry;
import dev.errand.spi.InspectionStore;
import dev.errand.spi.InspectionStore.Position;
import dev.errand.spi.InspectionStore.Slice;
import dev.errand.spi.InspectionStore.Standing;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Lists runs from the indexes that the other rules keep. It writes nothing. */
final class InspectionRules implements InspectionStore {
  private final Operation operation;

  InspectionRules(Operation operation) {
    this.operation = operation;
  }

  @Override
  public Slice list(RunFilter filter, @Nullable Position after, int limit) {
    List<String> ids = new ArrayList<>();
    Entry last = after == null ? null : new Entry(after.score(), after.id());
    // Most entries match as a rule, so the first read takes no more than could be needed.
    int wanted = Math.min(limit, MOST_EXAMINED);
    int examined = 0;
    do {
      List<Entry> entries = entries(filter, last, wanted);
      entries.forEach(entry -> operation.storage.runs().preload(entry.member()));
      for (int i = 0; i < entries.size() && ids.size() < limit; i++) {
        last = entries.get(i);
        RunRecord run = operation.find(last.member());
        if (run != null && filter.matches(run.state, run.queue, run.task)) {
          ids.add(run.id);
        }
      }
      if (entries.size() < wanted && ids.size() < limit) {
        return new Slice(ids, null);
      }
      examined += wanted;
      wanted = MOST_EXAMINED - examined;
    } while (wanted > 0 && ids.size() < limit);
    return new Slice(ids, new Position(requireNonNull(last).score(), last.member(), 0));
  }

  @Override
  public Optional<Standing> standing(String id) {
    return Optional.ofNullable(operation.find(id))
        .filter(RunRecord::isPending)
        .map(run -> new StandingReader(operation, run).read());
  }

  private List<Entry> entries(RunFilter filter, @Nullable Entry after, int limit) {
    String queue = filter.queue().orElse("");
    return switch (filter.states().iterator().next()) {
      case RUNNING -> forwards(List.of(Index.running(queue)), after, limit);
      case QUEUED -> forwards(lanes(queue, filter), after, limit);
      case WAITING -> forwards(List.of(Index.waiting(queue)), after, limit);
      case SCHEDULED -> forwards(List.of(Index.scheduled(queue)), after, limit);
      case FAILED -> new DescendingReader(operation.storage, Index.DEAD, 0).read(after, limit);
      case SUCCEEDED, CANCELLED ->
          new DescendingReader(operation.storage, Index.EXPIRY, operation.now + 1)
              .read(after, limit);
    };
  }

  private List<Index> lanes(String queue, RunFilter filter) {
    return operation.queue(queue).lanes.keySet().stream()
        .filter(lane -> filter.matches(RunState.QUEUED, queue, lane.substring(1)))
        .map(lane -> Index.lane(queue, lane))
        .toList();
  }

  private List<Entry> forwards(List<Index> indexes, @Nullable Entry after, int limit) {
    Entry from = after == null ? new Entry(0, "") : following(after);
    return indexes.stream()
        .flatMap(index -> operation.storage.range(index, from, Long.MAX_VALUE, limit).stream())
        .sorted()
        .limit(limit)
        .toList();
  }

  /** The lowest position after an entry, given that all ids have the same length. */
  static Entry following(Entry entry) {
    return new Entry(entry.score(), entry.member() + "0");
  }
}
