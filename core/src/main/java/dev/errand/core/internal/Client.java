package dev.errand.core.internal;

import dev.errand.Admin;
import dev.errand.Call;
import dev.errand.Disposition;
import dev.errand.Documents;
import dev.errand.Errand;
import dev.errand.Feature;
import dev.errand.Run;
import dev.errand.Schedules;
import dev.errand.Task;
import dev.errand.Worker;
import dev.errand.admin.Measurements;
import dev.errand.core.internal.admin.DocumentCollection;
import dev.errand.core.internal.admin.EngineAdmin;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Threads;
import dev.errand.core.internal.run.RunHandle;
import dev.errand.core.internal.schedule.ScheduleAdmin;
import dev.errand.core.internal.submit.Submitter;
import dev.errand.core.internal.worker.WorkerBuilder;
import dev.errand.core.internal.worker.Workers;
import dev.errand.internal.Checks;
import dev.errand.internal.Text;
import dev.errand.spi.StoredRun;
import java.sql.Connection;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The {@link Errand} that applications hold. It delegates each method to a part of the engine. */
public final class Client implements Errand {
  private final Engine engine;
  private final Submitter submitter;
  private final Workers workers;
  private final Schedules schedules;
  private final Admin admin;

  /** Takes ownership of the engine, and closes it when the client closes. */
  public Client(Engine engine) {
    this.engine = engine;
    this.submitter = new Submitter(engine);
    this.workers = new Workers(engine, this);
    this.schedules = new ScheduleAdmin(engine);
    this.admin = new EngineAdmin(engine);
  }

  @Override
  public <R> Run<R> submit(Call<R> call) {
    return this.<R>submitAll(List.of(call)).get(0);
  }

  @Override
  public <R> List<Run<R>> submitAll(List<? extends Call<? extends R>> calls) {
    return submitter.submitAll(calls);
  }

  @Override
  public <R> Run<R> submit(Connection transaction, Call<R> call) {
    return this.<R>submitAll(transaction, List.of(call)).get(0);
  }

  @Override
  public <R> List<Run<R>> submitAll(
      Connection transaction, List<? extends Call<? extends R>> calls) {
    return new Submitter(engine, transaction).submitAll(calls);
  }

  @Override
  public <R> Optional<Run<R>> find(Task<?, R> task, String key) {
    Checks.key("key", key);
    engine.checkOpen();
    return Stream.concat(Stream.of(task.name()), task.aliases().stream())
        .flatMap(name -> engine.store.runs().find(name, key).stream())
        .findFirst()
        .map(
            id ->
                new RunHandle<>(
                    engine, id, Disposition.ACCEPTED, engine.json.reader(task.resultType())));
  }

  @Override
  public <R> Optional<Run<R>> findById(Task<?, R> task, String id) {
    engine.features.require(Feature.RESULTS, "Finding a run by its id");
    Optional<StoredRun> run = engine.read(id, RunReader.HEADER);
    String name = run.map(StoredRun::task).orElse(task.name());
    if (!name.equals(task.name()) && !task.aliases().contains(name)) {
      throw new IllegalArgumentException(
          "Run %s belongs to the task %s, not to %s."
              .formatted(id, Text.quote(name), Text.quote(task.name())));
    }
    return run.map(
        found ->
            new RunHandle<>(
                engine, id, Disposition.ACCEPTED, engine.json.reader(task.resultType())));
  }

  @Override
  public Worker.Builder worker() {
    engine.checkOpen();
    return new WorkerBuilder(engine, workers);
  }

  @Override
  public Schedules schedules() {
    return schedules;
  }

  @Override
  public Documents documents(String collection) {
    return new DocumentCollection(engine, collection);
  }

  @Override
  public Admin admin() {
    return admin;
  }

  @Override
  public boolean supports(Feature feature) {
    return switch (feature) {
      case HISTORY -> engine.archiver != null;
      case TRANSACTIONS -> engine.store.transactions().isPresent();
      default -> engine.features.has(feature);
    };
  }

  @Override
  public void close() {
    if (workers.close()) {
      engine.close();
    } else {
      // A handler is closing its own client. Its outcome still needs the store, so another thread
      // finishes the close.
      Threads.named("errand-close", this::close).start();
    }
  }

  /** For {@code Errands.measurements}. */
  public Supplier<Measurements> measurements() {
    return engine.metrics.export();
  }
}
