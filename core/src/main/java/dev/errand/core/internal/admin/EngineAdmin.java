package dev.errand.core.internal.admin;

import static java.util.Objects.requireNonNull;

import dev.errand.Admin;
import dev.errand.Disposition;
import dev.errand.Feature;
import dev.errand.Run;
import dev.errand.RunStatus;
import dev.errand.admin.DeadLetters;
import dev.errand.admin.Explanation;
import dev.errand.admin.History;
import dev.errand.admin.Page;
import dev.errand.admin.Queues;
import dev.errand.admin.RunFilter;
import dev.errand.admin.Strikes;
import dev.errand.admin.TaskInfo;
import dev.errand.admin.WorkerInfo;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.run.RunHandle;
import dev.errand.internal.Checks;
import dev.errand.spi.RunStore;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Implements {@link Admin} on the engine's store. */
public final class EngineAdmin implements Admin {
  private final Engine engine;

  public EngineAdmin(Engine engine) {
    this.engine = engine;
  }

  @Override
  public Optional<Run<String>> run(String id) {
    engine.features.require(Feature.RESULTS, "Finding a run by its id");
    return engine
        .read(id, RunReader.HEADER)
        .map(run -> new RunHandle<>(engine, id, Disposition.ACCEPTED, Json::text));
  }

  @Override
  public Optional<Run<String>> find(String task, String key) {
    Checks.name("task name", task);
    Checks.key("key", key);
    engine.checkOpen();
    RunStore runs = engine.store.runs();
    return runs.find(task, key)
        .or(() -> otherNames(task).flatMap(name -> runs.find(name, key).stream()).findFirst())
        .map(id -> new RunHandle<>(engine, id, Disposition.ACCEPTED, Json::text));
  }

  private Stream<String> otherNames(String task) {
    return engine.catalogue.tasks().stream()
        .filter(known -> known.name().equals(task) || known.aliases().contains(task))
        .flatMap(known -> Stream.concat(Stream.of(known.name()), known.aliases().stream()))
        .filter(name -> !name.equals(task));
  }

  @Override
  public Page<RunStatus> runs(RunFilter filter, int size) {
    engine.checkOpen();
    return RunLister.page(engine, filter, size, null);
  }

  @Override
  public Page<RunStatus> runs(RunFilter filter, int size, String cursor) {
    engine.checkOpen();
    return RunLister.page(engine, filter, size, requireNonNull(cursor, "cursor"));
  }

  @Override
  public Optional<Explanation> explain(String id) {
    engine.features.require(Feature.INSPECTION, "Explaining a run");
    return Explainer.explain(engine, id);
  }

  @Override
  public DeadLetters deadLetters() {
    engine.checkOpen();
    return new DeadLetterAdmin(engine);
  }

  @Override
  public Optional<History> history() {
    engine.checkOpen();
    return Optional.ofNullable(engine.archiver).map(HistoryAdmin::new);
  }

  @Override
  public Queues queues() {
    engine.checkOpen();
    return new QueueAdmin(engine);
  }

  @Override
  public Strikes strikes() {
    engine.checkOpen();
    return new StrikeAdmin(engine);
  }

  @Override
  public List<WorkerInfo> workers() {
    engine.checkOpen();
    return engine.catalogue.workers();
  }

  @Override
  public List<TaskInfo> catalogue() {
    engine.checkOpen();
    return engine.catalogue.tasks();
  }
}
