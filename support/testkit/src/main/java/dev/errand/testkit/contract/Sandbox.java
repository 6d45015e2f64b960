package dev.errand.testkit.contract;

import dev.errand.spi.Backend;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.UUID;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The backend, the namespaces and the resources of one test. */
final class Sandbox {
  private final Supplier<Backend> source;
  private final List<String> namespaces = new CopyOnWriteArrayList<>();
  private final Deque<AutoCloseable> opened = new ConcurrentLinkedDeque<>();
  private @Nullable Backend backend;

  Sandbox(Supplier<Backend> source) {
    this.source = source;
  }

  /** The same backend for the whole test, so that all of its clients share state. */
  synchronized Backend backend() {
    if (backend == null) {
      backend = source.get();
    }
    return backend;
  }

  /** A namespace that nothing has used. */
  String newNamespace() {
    String namespace = "contract-" + UUID.randomUUID();
    namespaces.add(namespace);
    return namespace;
  }

  /** Closes this when the test ends, before all that was given earlier. */
  <T extends AutoCloseable> T closing(T resource) {
    opened.push(resource);
    return resource;
  }

  /** Closes everything and deletes the namespaces, whatever fails on the way. */
  void cleanUp(Consumer<String> deleteNamespace) {
    for (String namespace : namespaces) {
      opened.addLast(() -> deleteNamespace.accept(namespace));
    }
    List<Exception> failures = new ArrayList<>();
    for (AutoCloseable resource : opened) {
      try {
        resource.close();
      } catch (Exception e) {
        failures.add(e);
      }
    }
    if (!failures.isEmpty()) {
      AssertionError error = new AssertionError("The test could not be cleaned up.");
      failures.forEach(error::addSuppressed);
      throw error;
    }
  }
}
