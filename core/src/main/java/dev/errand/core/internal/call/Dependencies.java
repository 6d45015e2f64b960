package dev.errand.core.internal.call;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNull;

import dev.errand.CancelReason;
import dev.errand.ErrandException;
import dev.errand.RunExpiredException;
import dev.errand.RunState;
import dev.errand.Task;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.Outcomes;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.platform.Ids;
import dev.errand.internal.Text;
import dev.errand.spi.NewRun;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;

/** Checks the dependencies of calls, and reads them for handlers. */
public final class Dependencies {
  private static final int MAX_VISITS = 100_000;

  private final TaskStore store;
  private final RunReader reader;
  private final Json json;

  public Dependencies(TaskStore store, Json json) {
    this.store = store;
    this.reader = new RunReader(store);
    this.json = json;
  }

  /**
   * Checks runs that are about to be submitted.
   *
   * @param uncommitted selects the ids that the submitter's open transaction has submitted
   * @param view what the submitter's transaction sees, if it has one
   * @throws IllegalArgumentException if a dependency is not stored, or a replacement would wait for
   *     itself
   */
  public void check(
      List<NewRun> runs,
      Function<List<String>, Set<String>> uncommitted,
      Optional<TaskStore> view) {
    Set<String> unknown = new LinkedHashSet<>();
    for (NewRun run : runs) {
      if (!run.dependsOn().isEmpty()) {
        unknown.addAll(run.dependsOn());
      }
    }
    if (unknown.isEmpty()) {
      return;
    }
    unknown.removeAll(uncommitted.apply(List.copyOf(unknown)));
    Dependencies seen = view.map(from -> new Dependencies(from, json)).orElse(this);
    seen.removeStored(unknown);
    if (view.isPresent()) {
      // The transaction's snapshot may be older than a dependency.
      removeStored(unknown);
    }
    if (!unknown.isEmpty()) {
      throw new IllegalArgumentException(
          "A call depends on run %s, which is unknown in this namespace or has expired. Nothing was stored."
              .formatted(Text.escape(unknown.iterator().next())));
    }
    for (NewRun run : runs) {
      NewRun.Key key = run.key();
      if (key != null && key.replacing() && !run.dependsOn().isEmpty()) {
        seen.store
            .runs()
            .find(run.task(), key.value())
            .ifPresent(older -> seen.checkNoCycle(run, older));
      }
    }
  }

  /** Returns, in order, the results of the runs among these that belong to the task. */
  public <R> List<R> results(List<String> ids, Task<?, R> task) {
    Json.Reader<R> resultReader = json.reader(task.resultType());
    List<R> results = new ArrayList<>();
    int found = 0;
    for (StoredRun run : reader.each(ids, RunReader.OUTCOME)) {
      found++;
      if (run.task().equals(task.name()) || task.aliases().contains(run.task())) {
        StoredRun latest = latestReplacement(run);
        results.add(Outcomes.unwrap(latest.id(), Outcomes.of(latest, resultReader)));
      }
    }
    if (found < ids.size()) {
      throw new ErrandException("A run that this one depends on has been deleted.");
    }
    return Collections.unmodifiableList(results);
  }

  private StoredRun latestReplacement(StoredRun run) {
    StoredRun latest = run;
    while (successor(latest).isPresent()) {
      String id = successor(latest).get();
      latest = reader.get(id, RunReader.OUTCOME).orElseThrow(() -> new RunExpiredException(id));
    }
    return latest;
  }

  /**
   * A replacement inherits the older run's dependents, so it must not itself depend on the older
   * run, directly or indirectly.
   */
  private void checkNoCycle(NewRun replacement, String older) {
    Set<String> seen = new HashSet<>(replacement.dependsOn());
    List<String> next = replacement.dependsOn();
    while (!next.isEmpty() && seen.size() < MAX_VISITS) {
      List<String> upstream = new ArrayList<>();
      for (StoredRun run : reader.each(next, RunReader.EVERYTHING)) {
        if (!run.state().isEnded() && (run.id().equals(older) || hasKeyOf(run, replacement))) {
          throw new IllegalArgumentException(
              "A call replaces run "
                  + run.id()
                  + " and also depends on it, so it would wait for itself. Nothing was stored.");
        }
        Stream<String> own =
            run.state() == RunState.SUCCEEDED
                ? Stream.empty()
                : RunOptions.read(run.options()).dependencies().stream();
        Stream.concat(own, successor(run).stream()).filter(seen::add).forEach(upstream::add);
      }
      next = upstream;
    }
  }

  private static boolean hasKeyOf(StoredRun run, NewRun call) {
    return run.task().equals(call.task()) && requireNonNull(call.key()).value().equals(run.key());
  }

  private static Optional<String> successor(StoredRun run) {
    boolean forwards = run.reason().equals(CancelReason.REPLACED.name()) && run.result().length > 0;
    return forwards ? Optional.of(new String(run.result(), US_ASCII)) : Optional.empty();
  }

  private void removeStored(Set<String> ids) {
    reader.stream(ids.stream().filter(Ids::isId).toList(), RunReader.HEADER)
        .forEach(run -> ids.remove(run.id()));
  }
}
