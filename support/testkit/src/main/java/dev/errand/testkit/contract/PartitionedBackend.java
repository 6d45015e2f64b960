package dev.errand.testkit.contract;

import static dev.errand.testkit.contract.Waits.eventually;
import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;

import dev.errand.BackendException;
import dev.errand.spi.Backend;
import dev.errand.spi.StoreSettings;
import dev.errand.spi.TaskStore;
import dev.errand.spi.WorkerSession;
import dev.errand.spi.WorkerStore;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A backend whose workers a test can cut off, as if their process were frozen or dead. */
final class PartitionedBackend implements Backend {
  private static final Set<Class<?>> WORKER_ROLES = Set.of(WorkerStore.class, WorkerSession.class);

  private final Backend backend;
  private final AtomicInteger requests = new AtomicInteger();
  private final AtomicInteger underWay = new AtomicInteger();
  private volatile @Nullable Supplier<RuntimeException> fault;

  PartitionedBackend(Backend backend) {
    this.backend = backend;
  }

  /** From now on no request of a session reaches the store. */
  void cut() {
    failWith(() -> new BackendException("The test has cut the link."));
  }

  void failWith(Supplier<RuntimeException> exception) {
    fault = exception;
  }

  /** Whether no request is in flight. One that is could still renew a lease after a cut. */
  boolean isQuiet() {
    return underWay.get() == 0;
  }

  void mend() {
    fault = null;
  }

  /** Waits until a request of a session that began after this call has been answered. */
  void awaitRequest() {
    int before = requests.get();
    // The next answer may be to a request that was already in flight.
    eventually(() -> assertThat(requests.get()).isGreaterThan(before + 1));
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
          boolean request = method.getDeclaringClass() == WorkerSession.class;
          underWay.incrementAndGet();
          try {
            Supplier<RuntimeException> current = fault;
            if (request && current != null) {
              throw current.get();
            }
            Object answer = method.invoke(target, arguments);
            if (request) {
              requests.incrementAndGet();
            }
            Class<?> type = method.getReturnType();
            return WORKER_ROLES.contains(type) ? wrap(type, answer) : answer;
          } catch (InvocationTargetException e) {
            throw requireNonNull(e.getCause());
          } finally {
            underWay.decrementAndGet();
          }
        });
  }
}
