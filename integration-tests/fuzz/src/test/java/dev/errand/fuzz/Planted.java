package dev.errand.fuzz;

import dev.errand.Errand;
import dev.errand.core.Errands;
import dev.errand.spi.Backend;
import dev.errand.spi.BackendProvider;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.TaskStore;
import java.util.List;
import java.util.ServiceLoader;

/** Makes clients whose store holds a document that Errand did not write. */
final class Planted {
  private static final BackendProvider MEMORY =
      ServiceLoader.load(BackendProvider.class).stream()
          .map(ServiceLoader.Provider::get)
          .filter(provider -> provider.schemes().contains("memory"))
          .findAny()
          .orElseThrow();

  private Planted() {}

  static Errand document(String collection, String name, byte[] content) {
    Backend planted =
        settings -> {
          TaskStore store = MEMORY.backend("memory://").open(settings);
          store.documents().swap(collection, name, DocumentStore.ABSENT, content, List.of());
          return store;
        };
    return Errands.builder().backend(planted).connect();
  }
}
