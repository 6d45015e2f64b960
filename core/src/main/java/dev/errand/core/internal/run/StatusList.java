package dev.errand.core.internal.run;

import dev.errand.RunExpiredException;
import dev.errand.RunStatus;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.engine.Engine;
import dev.errand.spi.Portion;
import dev.errand.spi.RunStore.Part;
import dev.errand.spi.StoredRun;
import dev.errand.workflow.StepStatus;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;

/**
 * Builds a list of statuses in bounded memory. Runs are kept in full until they total 8 MiB. Later
 * ones keep only their progress and last error, and read the other large parts on demand.
 */
public final class StatusList {
  private static final long MAX_FULL_BYTES = 8 << 20;
  private static final byte[] NONE = new byte[0];
  private static final Set<Part> KEPT = Set.of(Part.ERRORS, Part.PROGRESS);

  private final BiFunction<String, Part, Optional<StoredRun>> readAgain;
  private final Function<String, List<StepStatus>> readSteps;
  private final List<RunStatus> statuses = new ArrayList<>();
  private long bytes;

  public StatusList(
      BiFunction<String, Part, Optional<StoredRun>> readAgain,
      Function<String, List<StepStatus>> readSteps) {
    this.readAgain = readAgain;
    this.readSteps = readSteps;
  }

  /** An empty list for runs of the engine's store. */
  public static StatusList of(Engine engine) {
    return new StatusList(
        (id, part) -> engine.read(id, Set.of(part, Part.ERRORS)),
        id -> StoredStepStatus.read(engine.store, id));
  }

  /** Reads those of the runs, at most 1,000, that still exist and match. */
  public static List<RunStatus> read(Engine engine, List<String> ids, Predicate<StoredRun> filter) {
    StatusList list = of(engine);
    for (int from = 0; from < ids.size(); ) {
      Portion<StoredRun> portion =
          engine
              .store
              .runs()
              .readSome(ids.subList(from, ids.size()), list.isFull() ? KEPT : RunReader.EVERYTHING);
      portion.items().stream().filter(filter).forEach(list::add);
      from += portion.examined();
    }
    return list.toList();
  }

  public void add(StoredRun run) {
    statuses.add(statusOf(run));
  }

  /** As {@link #add}, for a caller that keeps the statuses in an order of its own. */
  public RunStatus statusOf(StoredRun run) {
    String id = run.id();
    Supplier<List<StepStatus>> steps = () -> readSteps.apply(id);
    if (!isFull()) {
      bytes += run.size();
      return new StoredRunStatus(run, steps);
    }
    return new StoredRunStatus(
        withoutLargeParts(run),
        run.errors().size() > 1
            ? Set.of(Part.CALL, Part.RESULT, Part.ERRORS)
            : Set.of(Part.CALL, Part.RESULT),
        part -> readAgain.apply(id, part).orElseThrow(() -> new RunExpiredException(id)),
        steps);
  }

  public List<RunStatus> toList() {
    return List.copyOf(statuses);
  }

  private boolean isFull() {
    return bytes >= MAX_FULL_BYTES;
  }

  private static StoredRun withoutLargeParts(StoredRun run) {
    List<byte[]> errors = run.errors();
    return new StoredRun(
        run.id(),
        run.task(),
        run.queue(),
        run.key(),
        run.priority(),
        run.state(),
        run.attempts(),
        run.submittedAt(),
        run.dueAt(),
        run.startedAt(),
        run.endedAt(),
        run.reason(),
        NONE,
        NONE,
        NONE,
        errors.isEmpty() ? List.of() : List.of(errors.get(errors.size() - 1)),
        run.progress());
  }
}
