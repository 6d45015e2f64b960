package dev.errand.core.internal.schedule;

import static dev.errand.core.internal.schedule.StoredSchedule.COLLECTION;

import dev.errand.Disposition;
import dev.errand.ErrandException;
import dev.errand.QueueFullException;
import dev.errand.Run;
import dev.errand.Schedule;
import dev.errand.Schedules;
import dev.errand.admin.ScheduleInfo;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.RecordCodec;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.run.RefusedRun;
import dev.errand.core.internal.run.RunHandle;
import dev.errand.internal.Checks;
import dev.errand.internal.Portions;
import dev.errand.internal.Text;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.DocumentStore.Document;
import dev.errand.spi.Receipt;
import dev.errand.spi.StoredRun;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Reads and changes schedules. A change that loses a race for the document is made again. */
public final class ScheduleAdmin implements Schedules {
  private static final Logger LOG = LoggerFactory.getLogger(ScheduleAdmin.class);

  private final Engine engine;

  public ScheduleAdmin(Engine engine) {
    this.engine = engine;
  }

  @Override
  public void put(Schedule schedule) {
    put(schedule.name(), ScheduleDefinition.of(engine.calls, schedule));
  }

  void put(String name, ScheduleDefinition definition) {
    for (String warning : definition.times().warnings(engine.store::now)) {
      LOG.warn("Schedule {}: {}", Text.quote(name), warning);
    }
    while (true) {
      Optional<Document> document = find(name);
      StoredSchedule schedule = document.flatMap(StoredSchedule::readUnlessDamaged).orElse(null);
      if (schedule == null) {
        schedule = new StoredSchedule(definition);
        schedule.begin(engine.store.now());
      } else if (schedule.definition.sameAs(definition)) {
        return;
      } else {
        schedule.redefine(definition, engine.store.now());
      }
      if (write(name, document.map(Document::version).orElse(DocumentStore.ABSENT), schedule)) {
        return;
      }
    }
  }

  @Override
  public List<ScheduleInfo> list() {
    engine.checkOpen();
    List<ScheduleInfo> schedules = new ArrayList<>();
    DocumentStore documents = engine.store.documents();
    Stream<Document> all =
        Portions.stream(documents.names(COLLECTION), some -> documents.getSome(COLLECTION, some));
    for (Document document : (Iterable<Document>) all::iterator) {
      try {
        schedules.add(StoredSchedule.read(document).toInfo(document.name()));
      } catch (ErrandException e) {
        LOG.warn("{}", e.getMessage());
      }
    }
    return schedules.stream().sorted(Comparator.comparing(ScheduleInfo::name)).toList();
  }

  @Override
  public Optional<ScheduleInfo> get(String name) {
    return find(name).map(document -> StoredSchedule.read(document).toInfo(name));
  }

  @Override
  public boolean pause(String name) {
    return change(
        name,
        schedule -> {
          schedule.paused = true;
          return true;
        });
  }

  @Override
  public boolean resume(String name) {
    return change(
        name,
        schedule -> {
          if (!schedule.active()) {
            schedule.resume(engine.store.now());
          }
          return true;
        });
  }

  @Override
  public Optional<Run<String>> trigger(String name) {
    for (Optional<Document> found = find(name); found.isPresent(); found = find(name)) {
      Firing firing = new Firing(engine, found.get());
      Optional<StoredRun> open =
          firing
              .runToFollow()
              .flatMap(id -> engine.read(id, RunReader.HEADER))
              .filter(run -> !run.state().isEnded());
      if (open.isPresent()) {
        return Optional.of(
            new RunHandle<>(engine, open.get().id(), Disposition.DUPLICATE, Json::text));
      }
      long now = engine.store.now();
      Optional<Firing.Fired> fired =
          engine
              .store
              .documents()
              .swapAll(COLLECTION, List.of(firing.planRun(now, now)))
              .get(0)
              .flatMap(firing::stored);
      if (fired.isPresent()) {
        return Optional.of(handle(fired.get()));
      }
    }
    return Optional.empty();
  }

  @Override
  public boolean remove(String name) {
    for (Optional<Document> found = find(name); found.isPresent(); found = find(name)) {
      String version = found.get().version();
      if (engine.store.documents().swap(COLLECTION, name, version, null, List.of()).isPresent()) {
        return true;
      }
    }
    return false;
  }

  /**
   * Stores what an edit does to a schedule.
   *
   * @param edit gives false to leave the schedule as it was
   * @return false if it did, or there is no such schedule
   */
  boolean change(String name, Predicate<StoredSchedule> edit) {
    for (Optional<Document> found = find(name); found.isPresent(); found = find(name)) {
      StoredSchedule schedule = StoredSchedule.read(found.get());
      if (!edit.test(schedule)) {
        return false;
      }
      if (write(name, found.get().version(), schedule)) {
        return true;
      }
    }
    return false;
  }

  /** False if the document no longer has the version. */
  private boolean write(String name, String version, StoredSchedule schedule) {
    return engine
        .store
        .documents()
        .swap(COLLECTION, name, version, RecordCodec.write(schedule), List.of())
        .isPresent();
  }

  private Optional<Document> find(String name) {
    Checks.name("schedule name", name);
    engine.checkOpen();
    return engine.store.documents().get(COLLECTION, name);
  }

  private Run<String> handle(Firing.Fired fired) {
    Receipt receipt = fired.receipt();
    if (receipt == null) {
      throw new QueueFullException(fired.run().queue(), List.of());
    }
    return switch (receipt.disposition()) {
      case DROPPED, STRUCK -> new RefusedRun<>(engine, fired.run(), receipt.disposition());
      default -> new RunHandle<>(engine, receipt.id(), receipt.disposition(), Json::text);
    };
  }
}
