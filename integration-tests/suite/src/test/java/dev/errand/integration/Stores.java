package dev.errand.integration;

import dev.errand.spi.Backend;
import dev.errand.spi.BackendProvider;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import java.time.Duration;
import java.time.InstantSource;
import java.util.Optional;
import java.util.ServiceLoader;

/** Reaches Redis through the SPI, below the engine. */
final class Stores {
  private Stores() {}

  static Backend redis(String url) {
    return ServiceLoader.load(BackendProvider.class).stream()
        .map(ServiceLoader.Provider::get)
        .filter(provider -> provider.schemes().contains("redis"))
        .findFirst()
        .orElseThrow()
        .backend(url);
  }

  /** Redis, with the clock in place of its own. */
  static Backend redis(String url, InstantSource clock) {
    return given ->
        redis(url)
            .open(
                new StoreSettings(
                    given.namespace(),
                    given.retention(),
                    given.deadLetterRetention(),
                    Optional.of(clock)));
  }

  /** Opens the default namespace. */
  static TaskStore open(Backend backend) {
    return backend.open(
        new StoreSettings("default", Duration.ofHours(1).toMillis(), 0, Optional.empty()));
  }
}
