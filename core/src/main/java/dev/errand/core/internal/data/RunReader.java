package dev.errand.core.internal.data;

import dev.errand.internal.Portions;
import dev.errand.spi.RunStore.Part;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** Reads any number of runs in bounded memory, provided that the caller does not keep them. */
public final class RunReader {
  /** Enough for a run's names, state and times. */
  public static final Set<Part> HEADER = Set.of();

  /** Enough for {@link Outcomes}. */
  public static final Set<Part> OUTCOME = Set.of(Part.RESULT, Part.ERRORS);

  public static final Set<Part> EVERYTHING = Set.of(Part.values());

  private final TaskStore store;

  public RunReader(TaskStore store) {
    this.store = store;
  }

  public Optional<StoredRun> get(String id, Set<Part> parts) {
    return store.runs().readSome(List.of(id), parts).items().stream().findFirst();
  }

  /** The runs in the order of their ids, leaving out those that are gone. */
  public Stream<StoredRun> stream(List<String> ids, Set<Part> parts) {
    return batches(ids, parts).flatMap(List::stream);
  }

  /** As {@link #stream}, for one loop. */
  public Iterable<StoredRun> each(List<String> ids, Set<Part> parts) {
    return () -> stream(ids, parts).iterator();
  }

  /** As {@link #stream}, with the runs of each request together. */
  public Stream<List<StoredRun>> batches(List<String> ids, Set<Part> parts) {
    return Portions.batches(ids, some -> store.runs().readSome(some, parts));
  }
}
