package dev.errand.testkit.contract;

import static java.util.Objects.requireNonNull;

import dev.errand.BackendException;
import dev.errand.spi.Backend;
import dev.errand.spi.DocumentStore;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicBoolean;

/** A backend whose documents a test can put out of reach. Its sessions go on working. */
final class DocumentOutage implements Backend {
  private final Backend backend;
  private final AtomicBoolean afterNextSwap = new AtomicBoolean();
  private volatile boolean away;

  DocumentOutage(Backend backend) {
    this.backend = backend;
  }

  void begin() {
    away = true;
  }

  /** Lets the next swap take effect, and loses its reply. */
  void beginDuringNextSwap() {
    afterNextSwap.set(true);
  }

  boolean hasBegun() {
    return away;
  }

  void end() {
    away = false;
  }

  @Override
  public TaskStore open(StoreSettings settings) {
    return (TaskStore) wrap(TaskStore.class, backend.open(settings));
  }

  private Object wrap(Class<?> role, Object target) {
    return Proxy.newProxyInstance(
        role.getClassLoader(),
        new Class<?>[] {role},
        (proxy, method, arguments) -> {
          refuseIfAway(role);
          Object answer;
          try {
            answer = method.invoke(target, arguments);
          } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
          }
          if (method.getName().startsWith("swap") && afterNextSwap.getAndSet(false)) {
            begin();
            refuseIfAway(role);
          }
          return method.getReturnType() == DocumentStore.class
              ? wrap(DocumentStore.class, answer)
              : answer;
        });
  }

  private void refuseIfAway(Class<?> role) {
    if (away && role == DocumentStore.class) {
      throw new BackendException("The test has put the documents out of reach.");
    }
  }
}
