package dev.errand.spi;

import dev.errand.BackendException;
import dev.errand.Feature;

/**
 * A factory of {@link TaskStore}s: a backend that is configured but not yet connected. A backend's
 * Guice module binds this type, so overriding that one binding replaces the whole backend.
 */
@FunctionalInterface
public interface Backend {
  /**
   * Connects to the namespace that the settings name. The caller closes the store.
   *
   * @throws BackendException if the server is down or too old, refuses the login, or holds data in
   *     a newer format
   */
  TaskStore open(StoreSettings settings);

  /**
   * Returns whether this backend's stores have the feature, without connecting. The default is true
   * for every feature.
   *
   * <p>The engine rejects a workflow, a schedule, a limit, a dependency or a wait for a result
   * before it reaches a store that lacks the feature. The store must reject the other features
   * itself. The engine never asks about {@link Feature#HISTORY} or {@link Feature#TRANSACTIONS}: it
   * checks for {@link Database} and {@link TaskStore#transactions} instead.
   */
  default boolean supports(Feature feature) {
    return true;
  }
}
