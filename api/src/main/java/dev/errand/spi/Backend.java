package dev.errand.spi;

import dev.errand.BackendException;
import dev.errand.Feature;

/**
 * A backend that has been chosen and not yet opened. A backend's Guice module binds this type, so
 * overriding that one binding swaps the whole backend.
 */
@FunctionalInterface
public interface Backend {
  /**
   * Connects to one namespace.
   *
   * @throws BackendException if the server is down, too old, refuses the login, or holds a newer
   *     format
   */
  TaskStore open(StoreSettings settings);

  /**
   * Whether the stores that this opens have the feature. It must not connect. The engine refuses a
   * workflow, a schedule, a limit, a dependency or a wait before it reaches a store that lacks it;
   * the store refuses the rest itself. {@link Feature#HISTORY} and {@link Feature#TRANSACTIONS} are
   * not asked for: {@link Database} and {@link TaskStore#transactions} tell those.
   */
  default boolean supports(Feature feature) {
    return true;
  }
}
