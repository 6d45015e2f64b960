package dev.errand.core.internal.schedule;

import static dev.errand.core.internal.schedule.ScheduleTimes.NEVER;
import static dev.errand.core.internal.schedule.StoredSchedule.COLLECTION;

import dev.errand.BackendException;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.engine.Engine;
import dev.errand.core.internal.platform.Ids;
import dev.errand.internal.Text;
import dev.errand.spi.DocumentStore.Document;
import dev.errand.spi.DocumentStore.Swap;
import dev.errand.spi.Portion;
import dev.errand.spi.Receipt;
import dev.errand.spi.StoredRun;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One worker's view of the schedules: the time or the run that each is waiting for. Only the {@link
 * Scheduler}'s thread changes it.
 */
final class ScheduleTracker {
  private static final Logger LOG = LoggerFactory.getLogger(ScheduleTracker.class);

  /** A worker that has checked no schedule for this long counts as having been offline. */
  private static final long OFFLINE_MILLIS = 10_000;

  private static final long START_TOLERANCE_MILLIS = 500;
  private static final int BATCH = 500;

  private final Engine engine;
  private final Runnable subscribeToEndings;
  private final Map<String, Entry> entries = new HashMap<>();

  /** The version of each broken schedule that has already been logged. */
  private final Map<String, String> warned = new HashMap<>();

  /** The schedule that waits for each run. */
  private final Map<String, String> scheduleByRun = new ConcurrentHashMap<>();

  /**
   * Since when this worker has been able to submit. An earlier occurrence counts as missed. A later
   * one does not, however long the worker takes to reach it.
   */
  private long onlineSince = NEVER;

  private long visitedAt = NEVER;

  /**
   * Creates a tracker that knows no schedule yet.
   *
   * @param subscribeToEndings subscribes to hints about ended runs, unless already subscribed
   */
  ScheduleTracker(Engine engine, Runnable subscribeToEndings) {
    this.engine = engine;
    this.subscribeToEndings = subscribeToEndings;
  }

  /** The name of the schedule that waits for this run to end. Any thread may ask. */
  @Nullable String waiterFor(String run) {
    return scheduleByRun.get(run);
  }

  /**
   * Visits every schedule.
   *
   * @return the names of those that have changed, and so need another visit
   */
  Set<String> visitAll() {
    Set<String> names = new HashSet<>(engine.store.documents().names(COLLECTION));
    names.addAll(entries.keySet());
    return visit(List.copyOf(names));
  }

  /** As {@link #visitAll}, for these schedules and those whose time has come. */
  Set<String> visitSome(Set<String> names) {
    Set<String> wanted = new HashSet<>(names);
    long now = engine.store.now();
    entries.forEach(
        (name, entry) -> {
          if (entry.dueAt <= now) {
            wanted.add(name);
          }
        });
    return visit(List.copyOf(wanted));
  }

  /** The earliest time that a schedule waits for, or {@link ScheduleTimes#NEVER}. */
  long nextAt() {
    return entries.values().stream().mapToLong(Entry::dueAt).min().orElse(NEVER);
  }

  /** The version of each document as it was last seen. */
  Map<String, String> versions() {
    return entries.entrySet().stream()
        .collect(Collectors.toMap(Map.Entry::getKey, entry -> entry.getValue().version));
  }

  /** Each batch takes a few requests, however many schedules it has. */
  private Set<String> visit(List<String> names) {
    Set<String> changed = new HashSet<>();
    for (int from = 0; from < names.size(); ) {
      List<String> asked = names.subList(from, Math.min(names.size(), from + BATCH));
      Portion<Document> portion = engine.store.documents().getSome(COLLECTION, asked);
      Set<String> gone = new HashSet<>(asked.subList(0, portion.examined()));
      portion.items().forEach(document -> gone.remove(document.name()));
      gone.forEach(this::forget);
      warned.keySet().removeAll(gone);
      changed.addAll(advance(portion.items()));
      from += portion.examined();
    }
    return changed;
  }

  /**
   * Does what is due, and gives the names of the schedules that have changed, here or elsewhere.
   */
  private List<String> advance(List<Document> documents) {
    long now = engine.store.now();
    updateOnlineSince(now);
    List<Firing> due = new ArrayList<>();
    for (Document document : documents) {
      Entry known = entries.get(document.name());
      if (known == null || !known.version.equals(document.version()) || known.needsCheck(now)) {
        skipOnFailure(
            document.name(),
            document.version(),
            () -> trackWait(document, now).ifPresent(due::add));
      }
    }
    Map<String, StoredRun> lastRuns = new HashMap<>();
    List<String> ids =
        due.stream().flatMap(firing -> firing.runToFollow().stream()).filter(Ids::isId).toList();
    engine.runs.stream(ids, RunReader.HEADER).forEach(run -> lastRuns.put(run.id(), run));
    Map<Firing, Swap> swaps = new LinkedHashMap<>();
    for (Firing firing : due) {
      Optional<StoredRun> last = firing.runToFollow().map(lastRuns::get);
      skipOnFailure(
          firing.name,
          firing.version,
          () -> firing.plan(now, onlineSince, last).ifPresent(swap -> swaps.put(firing, swap)));
    }
    return swaps.isEmpty() ? List.of() : store(swaps);
  }

  private void updateOnlineSince(long now) {
    onlineSince = Math.min(onlineSince, now - START_TOLERANCE_MILLIS);
    if (now - visitedAt > OFFLINE_MILLIS) {
      onlineSince = Math.max(onlineSince, now - OFFLINE_MILLIS);
    }
    visitedAt = now;
  }

  /**
   * Records what a schedule waits for, and returns its firing if it is due. The wait is recorded
   * before the last run is read, so an ending between the two is not missed.
   */
  private Optional<Firing> trackWait(Document document, long now) {
    Firing firing = new Firing(engine, document);
    StoredSchedule schedule = firing.schedule;
    boolean followsRun = firing.waitsForLastRun(now);
    long dueAt = schedule.active() && !followsRun ? schedule.nextAt : NEVER;
    track(
        document.name(),
        new Entry(document.version(), dueAt, followsRun ? schedule.lastRun : null, false));
    if (followsRun) {
      subscribeToEndings.run();
    }
    return firing.isDue(now) ? Optional.of(firing) : Optional.empty();
  }

  /** If the store refuses the batch, each is tried alone, so that one schedule stops no other. */
  private List<String> store(Map<Firing, Swap> swaps) {
    List<String> changed = new ArrayList<>();
    try {
      storeTogether(swaps, changed);
    } catch (BackendException e) {
      throw e;
    } catch (RuntimeException e) {
      swaps.forEach(
          (firing, swap) ->
              skipOnFailure(
                  firing.name, firing.version, () -> storeTogether(Map.of(firing, swap), changed)));
    }
    return changed;
  }

  private void storeTogether(Map<Firing, Swap> swaps, List<String> changed) {
    Iterator<Optional<List<Receipt>>> answers =
        engine.store.documents().swapAll(COLLECTION, List.copyOf(swaps.values())).iterator();
    for (Firing firing : swaps.keySet()) {
      answers.next().ifPresent(firing::stored);
      changed.add(firing.name);
    }
  }

  /** Runs the action. If it throws, skips the schedule, and warns once for each version of it. */
  private void skipOnFailure(String name, String version, Runnable action) {
    try {
      action.run();
    } catch (BackendException e) {
      throw e;
    } catch (RuntimeException e) {
      if (!version.equals(warned.put(name, version))) {
        LOG.warn("Schedule {} is passed over: {}", Text.quote(name), e.toString());
      }
      track(name, new Entry(version, NEVER, null, true));
    }
  }

  private void track(String name, Entry entry) {
    forget(name);
    entries.put(name, entry);
    if (entry.run != null) {
      scheduleByRun.put(entry.run, name);
    }
  }

  private void forget(String name) {
    Entry old = entries.remove(name);
    if (old != null && old.run != null) {
      scheduleByRun.remove(old.run, name);
    }
  }

  /** One version of a schedule, and the time or the run that it waits for. */
  private record Entry(String version, long dueAt, @Nullable String run, boolean broken) {
    boolean needsCheck(long now) {
      return dueAt <= now || run != null || broken;
    }
  }
}
