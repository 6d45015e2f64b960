package dev.errand.core.internal.run;

import dev.errand.RunExpiredException;
import dev.errand.RunState;
import dev.errand.core.internal.data.RunReader;
import dev.errand.spi.StepStore;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import dev.errand.workflow.StepState;
import dev.errand.workflow.StepStatus;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A step of a stored workflow, as the API shows it. */
final class StoredStepStatus implements StepStatus {
  private final Checkpoint.Entry entry;
  private final StepStore.Tally tally;
  private final StepRuns runs;
  private final @Nullable StoredRun singleRun;
  private @Nullable Totals totals;

  private StoredStepStatus(
      Checkpoint.Entry entry, StepStore.Tally tally, StepRuns runs, @Nullable StoredRun singleRun) {
    this.entry = entry;
    this.tally = tally;
    this.runs = runs;
    this.singleRun = singleRun;
  }

  static List<StepStatus> read(TaskStore store, String id) {
    StepStore.Family family = store.steps().read(id).orElseThrow(() -> new RunExpiredException(id));
    List<Checkpoint.Entry> entries = Checkpoint.read(family.checkpoint()).steps();
    Function<Checkpoint.Entry, StepRuns> runsOf =
        each -> new StepRuns(store, id, each.name(), each.runs() == null ? 0 : each.runs());
    List<String> single =
        entries.stream()
            .filter(each -> each.kind() != Kind.FOR_EACH)
            .flatMap(each -> runsOf.apply(each).ids().stream())
            .toList();
    Map<String, StoredRun> stored = new HashMap<>();
    new RunReader(store).stream(single, RunReader.HEADER).forEach(run -> stored.put(run.id(), run));
    List<StepStatus> views = new ArrayList<>();
    for (Checkpoint.Entry entry : entries) {
      StepRuns runs = runsOf.apply(entry);
      StoredRun singleRun = runs.ids().isEmpty() ? null : stored.get(runs.ids().get(0));
      views.add(
          new StoredStepStatus(
              entry,
              family.groups().getOrDefault(entry.name(), StepStore.Tally.NONE),
              runs,
              singleRun));
    }
    return List.copyOf(views);
  }

  @Override
  public String name() {
    return entry.name();
  }

  @Override
  public Kind kind() {
    return entry.kind();
  }

  @Override
  public Optional<String> task() {
    return Optional.ofNullable(entry.task());
  }

  @Override
  public List<String> after() {
    return entry.after();
  }

  @Override
  public StepState state() {
    if (singleRun != null) {
      return StepState.valueOf(singleRun.state().name());
    }
    if (!entry.hasBegun() || (tally.total() == 0 && !runIds().isEmpty())) {
      return entry.skipped() ? StepState.SKIPPED : StepState.NOT_STARTED;
    }
    if (tally.failed() > 0) {
      return StepState.FAILED;
    }
    return succeeded() < runIds().size() ? StepState.RUNNING : StepState.SUCCEEDED;
  }

  @Override
  public List<String> runIds() {
    return runs.ids();
  }

  @Override
  public int succeeded() {
    return singleRun != null
        ? (singleRun.state() == RunState.SUCCEEDED ? 1 : 0)
        : tally.total() - tally.open() - tally.failed();
  }

  @Override
  public int attempts() {
    return totals().attempts;
  }

  @Override
  public Optional<Instant> startedAt() {
    return Optional.of(totals().startedAt)
        .filter(time -> time != Long.MAX_VALUE)
        .map(Instant::ofEpochMilli);
  }

  @Override
  public Optional<Instant> endedAt() {
    Totals all = totals();
    return all.ended > 0 && all.ended == runIds().size()
        ? Optional.of(Instant.ofEpochMilli(all.endedAt))
        : Optional.empty();
  }

  @Override
  public String toString() {
    return "StepStatus[" + name() + ", " + state() + "]";
  }

  private synchronized Totals totals() {
    if (totals == null) {
      Totals sum = new Totals();
      (singleRun != null ? Stream.of(singleRun) : runs.read(RunReader.HEADER)).forEach(sum::add);
      totals = sum;
    }
    return totals;
  }

  private static final class Totals {
    int attempts;
    int ended;
    long startedAt = Long.MAX_VALUE;
    long endedAt;

    void add(StoredRun run) {
      attempts += run.attempts();
      ended += run.state().isEnded() ? 1 : 0;
      startedAt = run.startedAt() == 0 ? startedAt : Math.min(startedAt, run.startedAt());
      endedAt = Math.max(endedAt, run.endedAt());
    }
  }
}
