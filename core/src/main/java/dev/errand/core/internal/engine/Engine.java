package dev.errand.core.internal.engine;

import com.codahale.metrics.MetricRegistry;
import dev.errand.BackendException;
import dev.errand.RunEvent;
import dev.errand.RunState;
import dev.errand.core.internal.call.CallConverter;
import dev.errand.core.internal.call.Catalogue;
import dev.errand.core.internal.call.Dependencies;
import dev.errand.core.internal.data.Features;
import dev.errand.core.internal.data.Json;
import dev.errand.core.internal.data.RunReader;
import dev.errand.core.internal.observe.Events;
import dev.errand.core.internal.observe.Extensions;
import dev.errand.core.internal.observe.Metrics;
import dev.errand.core.internal.platform.CallbackExecutor;
import dev.errand.core.internal.platform.Ids;
import dev.errand.core.internal.platform.Timers;
import dev.errand.core.internal.strike.StrikeGuard;
import dev.errand.internal.TestHarness;
import dev.errand.spi.RunStore;
import dev.errand.spi.StoredRun;
import dev.errand.spi.TaskStore;
import dev.errand.spi.TimeSource;
import dev.errand.spi.Topic;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** One connection, and the parts that its client and its workers share. */
public final class Engine {
  public final TaskStore store;
  public final Features features;
  public final RunReader runs;
  public final @Nullable HistoryArchiver archiver;
  public final Json json;
  public final Extensions extensions;
  public final @Nullable TestHarness harness;
  public final Timers timers;
  public final Metrics metrics;
  public final Events events;

  /** Serves callers that await a run's outcome. */
  public final RunMonitor endings;

  /** Serves callers that watch a run's state and progress. */
  public final RunMonitor changes;

  public final Catalogue catalogue;
  public final StrikeGuard strikes;
  public final CallConverter calls;
  public final Dependencies dependencies;

  public final Executor callbacks = new CallbackExecutor();

  private final Object closeLock = new Object();
  private volatile boolean closed;

  /** Takes ownership of an open store. */
  public Engine(
      TaskStore store,
      Features features,
      @Nullable HistoryArchiver archiver,
      Json json,
      Extensions extensions,
      @Nullable MetricRegistry registry,
      @Nullable TimeSource time) {
    this.store = store;
    this.features = features;
    this.runs = new RunReader(store);
    this.archiver = archiver;
    this.json = json;
    this.harness = time instanceof TestHarness given ? given : null;
    this.extensions = harness == null ? extensions : extensions.with(harness);
    this.timers = new Timers(time);
    this.metrics = new Metrics(registry, timers::wallClock);
    this.events = new Events(extensions.listeners(), metrics);
    this.endings = new RunMonitor(store, Topic.ENDED, RunReader.OUTCOME);
    this.changes = new RunMonitor(store, Topic.CHANGED, RunReader.EVERYTHING);
    this.catalogue = new Catalogue(store);
    this.strikes = new StrikeGuard(store, json, catalogue);
    this.calls = new CallConverter(json, catalogue);
    this.dependencies = new Dependencies(store, json);
  }

  /** Closes the store and the engine's threads. The workers must have closed first. */
  public void close() {
    events.close();
    synchronized (closeLock) {
      if (!closed) {
        closed = true;
        endings.close();
        changes.close();
        timers.close();
        if (archiver != null) {
          archiver.close();
        }
        store.close();
      }
    }
  }

  public Optional<StoredRun> read(String id, Set<RunStore.Part> parts) {
    checkOpen();
    return Ids.isId(id) ? runs.get(id, parts) : Optional.empty();
  }

  /** Tells listeners of a change that this client made, for which it has only the ids. */
  public void announce(RunEvent.Kind kind, List<String> ids) {
    if (events.hasConsumers() && !ids.isEmpty()) {
      try {
        for (StoredRun run : runs.each(ids, RunReader.HEADER)) {
          String reason = kind == RunEvent.Kind.REPLAYED ? "" : run.reason();
          if (kind != RunEvent.Kind.CANCELLED || run.state() == RunState.CANCELLED) {
            events.emit(kind, run.id(), run.task(), run.queue(), 0, reason, null);
          }
        }
      } catch (BackendException e) {
        LoggerFactory.getLogger(Engine.class)
            .warn("Listeners missed {} events: {}", kind, e.getMessage());
      }
    }
  }

  public void checkOpen() {
    if (closed) {
      throw closedError();
    }
  }

  public static IllegalStateException closedError() {
    return new IllegalStateException("This Errand is closed.");
  }
}
