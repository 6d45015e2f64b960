package dev.errand.core.internal;

import dev.errand.Feature;
import dev.errand.core.internal.data.Features;
import dev.errand.core.internal.transport.TransportStore;
import dev.errand.core.internal.wakeup.WakingStore;
import dev.errand.spi.Backend;
import dev.errand.spi.Broker;
import dev.errand.spi.Database;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import org.jspecify.annotations.Nullable;

/**
 * A connection's parts as a single backend: a store, a plain transport or both, and optionally a
 * database for the history.
 *
 * @param history the database that keeps ended runs, if any
 * @param lazy whether connecting is deferred until first use
 */
public record ComposedBackend(
    Backend backend, Features features, @Nullable Database history, boolean lazy)
    implements Backend {
  /**
   * Combines the parts without connecting.
   *
   * @param backend a backend that owns state and delivers
   * @param broker a plain transport
   * @param store what the application gave as its store
   * @throws IllegalStateException if the combination is not a usable backend
   */
  public static ComposedBackend of(
      @Nullable Backend backend, @Nullable Broker broker, @Nullable Backend store) {
    if (backend != null && store != null && !(store instanceof Database)) {
      throw new IllegalStateException(
          "The backend keeps its own state, so its store can only be a database for the history. Give a jdbc: URL as the store, or leave it out.");
    }
    Backend state = backend != null ? backend : store;
    Database history =
        (store != null ? store : backend) instanceof Database database ? database : null;
    if (state == null && broker != null) {
      return new ComposedBackend(
          settings -> TransportStore.open(broker, settings),
          new Features(feature -> false, true),
          null,
          false);
    }
    if (state == null) {
      throw new IllegalStateException("No backend is chosen. Call url(...) before connect().");
    }
    if (state instanceof ComposedBackend composed && broker == null && history == null) {
      return composed;
    }
    return new ComposedBackend(
        broker == null ? state : settings -> WakingStore.open(broker, state, settings),
        new Features(state::supports, false),
        history,
        false);
  }

  @Override
  public TaskStore open(StoreSettings settings) {
    return backend.open(settings);
  }

  @Override
  public boolean supports(Feature feature) {
    return features.has(feature);
  }
}
