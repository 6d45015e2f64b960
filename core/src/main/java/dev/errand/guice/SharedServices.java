package dev.errand.guice;

import com.google.inject.Inject;
import com.google.inject.Provider;
import dev.errand.WorkerService;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Lets an injector's workers share its services: the first starts one, and the last stops it. */
final class SharedServices {
  private final Map<Class<?>, WorkerService> services = new ConcurrentHashMap<>();

  @Inject
  SharedServices() {}

  WorkerService get(Class<?> type, Provider<WorkerService> singleton) {
    return services.computeIfAbsent(type, unused -> new ReferenceCounted(type, singleton));
  }

  private static final class ReferenceCounted implements WorkerService {
    private final Class<?> type;
    private final Provider<WorkerService> singleton;
    private int workers;

    ReferenceCounted(Class<?> type, Provider<WorkerService> singleton) {
      this.type = type;
      this.singleton = singleton;
    }

    @Override
    public synchronized void start() throws Exception {
      if (workers == 0) {
        singleton.get().start();
      }
      workers++;
    }

    @Override
    public synchronized void stop() throws Exception {
      workers--;
      if (workers == 0) {
        singleton.get().stop();
      }
    }

    @Override
    public String toString() {
      return type.getName();
    }
  }
}
