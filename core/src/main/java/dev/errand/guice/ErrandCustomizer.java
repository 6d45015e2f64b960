package dev.errand.guice;

import dev.errand.core.Errands;

/**
 * Configures the {@code Errand} of an injector, for example its namespace or retention.
 *
 * <pre>{@code
 * bind(ErrandCustomizer.class).toInstance(errand -> errand.namespace("billing"));
 * }</pre>
 */
@FunctionalInterface
public interface ErrandCustomizer {
  /**
   * Changes the builder, which already has the application's mapper, registry, listeners and
   * middleware. Do not set a URL here: the backend's module selects the backend afterwards, so that
   * a test can override it.
   */
  void customize(Errands.Builder errand);
}
